"""The whole Solvency II position of a fund."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import stdtrit

from eurofund.alm.fund import Fund
from eurofund.errors import InputError
from eurofund.market.curve import Curve
from eurofund.market.extrapolation import Extrapolation
from eurofund.market.rate_shocks import ShockedCurves, former_shocks, review_shocks
from eurofund.parameters.market import CurveSettings
from eurofund.parameters.solvency import Regime, SolvencySettings
from eurofund.parameters.valuation import ValuationSettings
from eurofund.scenarios.table import ScenarioTable
from eurofund.solvency import capital, law, own_funds
from eurofund.solvency.capital import Charges
from eurofund.solvency.own_funds import Tiers
from eurofund.solvency.revaluation import BASE, Revaluation, Values, revalue
from eurofund.solvency.run_off import future_scr, pattern, risk_margin

_BY_FORMULA = ("concentration", "cash")  # their gross charge is the loss on assets alone
_FIGURES = (
    *("scr", "mcr", "operational", "adjustment_tp", "adjustment_tax", "risk_margin"),
    *("own_funds", "ratio", "mcr_ratio"),
)
_REPORTED = (
    *("market", "life", "default", "interest_up", "interest_down", "equity", "property"),
    *("spread", "concentration", "currency", *law.LIFE_RISKS),
)


@dataclass(frozen=True)
class Solvency:
    """In euros. The Best Estimate and the discretionary benefits are net of surplus funds."""

    charges: Charges
    operational: float
    adjustment_tp: float
    adjustment_tax: float
    scr: float
    linear_mcr: float
    mcr: float
    assets: float  # those that are projected, with unit-linked
    best_estimate: float
    discretionary: float
    unit_linked: float  # that part of the Best Estimate
    surplus_funds: float
    risk_margin: float
    risk_margins: dict[str, float]  # by each method
    future_scr: dict[str, np.ndarray]  # by each method, at each year start
    taxable: float  # what the balance sheet holds above the tax accounts, less tax losses
    deferred_tax: float  # a liability, or an asset if negative
    excess_of_assets: float
    available: Tiers
    eligible: Tiers  # to cover the SCR
    eligible_for_mcr: Tiers

    @property
    def own_funds(self) -> float:
        """Eligible to cover the SCR."""
        return sum(self.eligible)

    @property
    def ratio(self) -> float:
        return self.own_funds / self.scr if self.scr else math.nan

    @property
    def mcr_ratio(self) -> float:
        return sum(self.eligible_for_mcr) / self.mcr if self.mcr else math.nan

    def metrics(self) -> dict[str, float | None]:
        """The keys of `solvency.json`. A ratio over no requirement is None."""
        gross, net = self.charges.gross, self.charges.net
        figures = {name: getattr(self, name) for name in _FIGURES}
        figures |= {"bscr": gross["bscr"], "net_bscr": net["bscr"]}
        for name in _REPORTED:
            figures |= {f"gross_{name}": gross[name], f"net_{name}": net[name]}
        return {name: None if math.isnan(each) else float(each) for name, each in figures.items()}


def losses(values: dict[str, Values], at: int = 0) -> tuple[dict[str, float], dict[str, float]]:
    """Gross and net, by shock. Gross losses hold discretionary benefits at their base value."""
    gross, net = {}, {}
    for shock in (name for name in values if name != BASE):
        change = {k: float(values[shock][k][at] - base[at]) for k, base in values[BASE].items()}
        net[shock] = change["best_estimate"] - change["assets"]
        gross[shock] = (
            -change["assets"] if shock in _BY_FORMULA else net[shock] - change["discretionary"]
        )
    return gross, net


def _future_scr(
    fund: Fund, found: Revaluation, rules: law.Rules, surplus: float, at: int
) -> dict[str, np.ndarray]:
    base = {name: float(values[at]) for name, values in found.reference[BASE].items()}
    by_driver = future_scr(
        capital.aggregate(*losses(found.reference, at), rules),
        found.run_off,
        fund,
        base["best_estimate"] - base["unit_linked"] - surplus,
        base["discretionary"] - surplus,
    )
    proportional = by_driver[0] * pattern(found.run_off["best_estimate"])
    return {"drivers": by_driver, "proportional": proportional}


def conclude(
    fund: Fund, found: Revaluation, settings: SolvencySettings, rules: law.Rules, at: int = 0
) -> Solvency:
    """The arithmetic that follows the revaluations. `at` picks one of each value's estimates."""
    sheet, tax = fund.balance_sheet, (fund.settings.tax_rate, settings.tax_recovery)
    base = {name: float(values[at]) for name, values in found.values[BASE].items()}
    surplus = own_funds.admitted_surplus_funds(sheet, base["discretionary"])
    estimate, discretionary = base["best_estimate"] - surplus, base["discretionary"] - surplus
    euro_estimate = estimate - base["unit_linked"]

    future = _future_scr(fund, found, rules, surplus, at)
    margins = {k: risk_margin(scr, found.run_off["discount"], rules) for k, scr in future.items()}
    margin = margins[settings.risk_margin]
    before_tax = base["assets"] - estimate - margin
    taxable = before_tax - found.accounting_equity - sheet.tax_loss
    deferred_tax = capital.deferred_tax(taxable, *tax)
    debts = sheet.other_liabilities + sheet.subordinated_debt_tier1 + sheet.subordinated_debt
    excess = before_tax + sheet.other_assets - deferred_tax - debts

    receivables = {"receivables": law.RECEIVABLES_FALL * sheet.other_assets}
    gross, net = losses(found.values, at)
    charges = capital.aggregate(gross | receivables, net | receivables, rules)
    bscr = charges.gross["bscr"]
    operational = float(
        capital.operational_charge(
            bscr, euro_estimate, *sheet.earned_premiums, sheet.unit_linked_expenses
        )
    )
    absorbed = float(capital.provisions_adjustment(bscr, charges.net["bscr"], discretionary))
    loss = bscr + absorbed + operational
    tax_relief = capital.tax_adjustment(loss, taxable, *tax)
    scr = loss + tax_relief
    linear = capital.linear_mcr(
        euro_estimate - discretionary, discretionary, base["unit_linked"], found.capital_at_risk
    )
    mcr = max(float(np.clip(linear, *capital.mcr_corridor(scr))), settings.absolute_mcr)

    funds = own_funds.available(excess, max(-deferred_tax, 0.0), sheet)
    moves = settings.conventions.tier1_excess_to_tier2
    return Solvency(
        charges=charges,
        operational=operational,
        adjustment_tp=absorbed,
        adjustment_tax=tax_relief,
        scr=scr,
        linear_mcr=linear,
        mcr=mcr,
        assets=base["assets"],
        best_estimate=estimate,
        discretionary=discretionary,
        unit_linked=base["unit_linked"],
        surplus_funds=surplus,
        risk_margin=margin,
        risk_margins=margins,
        future_scr=future,
        taxable=taxable,
        deferred_tax=deferred_tax,
        excess_of_assets=excess,
        available=funds,
        eligible=own_funds.eligible_for_scr(funds, scr, moves),
        eligible_for_mcr=own_funds.eligible_for_mcr(funds, mcr, moves),
    )


def intervals(
    fund: Fund, found: Revaluation, settings: SolvencySettings, rules: law.Rules
) -> dict[str, Any]:
    """Half-widths at 95% of the scenarios' noise, by the jackknife over folds of scenarios."""
    folds = len(found.values[BASE]["assets"]) - 1
    without = [conclude(fund, found, settings, rules, at + 1) for at in range(folds)]
    scale = stdtrit(folds - 1, 0.975) * math.sqrt(folds - 1) if folds else 0.0
    return {
        f"{name}_ci95": float(
            np.nan_to_num(scale * np.std([getattr(s, name) for s in without] or 0))
        )
        for name in ("scr", "own_funds", "ratio")
    }


def rules_in_force(regime: Regime, settings: SolvencySettings) -> law.Rules:
    if regime not in law.RULES:
        raise InputError(f"There is no regime {regime!r}. Use 2016 or 2027.")
    widest = law.RULES[regime].widest_symmetric_adjustment
    if abs(settings.symmetric_adjustment) > widest:
        raise InputError(
            f"solvency.symmetric_adjustment: under the rules of {regime} it lies within "
            f"±{widest:g}. Correct it."
        )
    return law.RULES[regime]


def shocked_curves(
    basic: Curve, adjusted: Curve, regime: Regime, settings: SolvencySettings
) -> ShockedCurves:
    """From two curves alone, such as those of a projected date."""
    if regime == 2016:
        return former_shocks(basic, adjusted)
    ultimate, review = CurveSettings().ultimate_forward_rate, settings.review
    return review_shocks(basic, adjusted, Extrapolation(ultimate, review.alpha, review.weights))


def assess(
    fund: Fund,
    scenarios: ScenarioTable,
    basic: Curve | None = None,
    settings: SolvencySettings | None = None,
    *,
    regime: Regime | None = None,
    valuation: ValuationSettings | None = None,
) -> Solvency:
    """The SCR, the MCR, the risk margin and own funds of any fund, a projected one included.

    `basic` is the curve without the volatility adjustment, if the scenarios' curve has one.
    A fund has no date, so `regime` must be given, unless the settings name one.
    """
    settings = settings or SolvencySettings()
    if regime is None:
        if settings.regime == "auto":
            raise InputError("A fund has no date to choose the rules by. Give regime=2016 or 2027.")
        regime = settings.regime
    rules = rules_in_force(regime, settings)
    curves = shocked_curves(basic or scenarios.curve, scenarios.curve, regime, settings)
    found = revalue(fund, scenarios, curves, settings, rules, valuation or ValuationSettings())
    return conclude(fund, found, settings, rules)
