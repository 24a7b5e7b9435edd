"""Why the figures moved between two closings: the fund is revalued after each kind of change.

The order is fixed, and a step's effect depends on those before it.
"""

import dataclasses
import functools
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eurofund.alm.fund import Fund, build_fund
from eurofund.alm.position import opening_position
from eurofund.alm.repricing import on_curve, with_index_moved
from eurofund.errors import LOG, InputError, notice
from eurofund.market.curve import Curve
from eurofund.market.history import by_month
from eurofund.market.rate_shocks import ShockedCurves
from eurofund.market.regimes import curves_by_basis, former_curves, review_curves
from eurofund.market.swaptions import latest_quotes
from eurofund.parameters import Parameters
from eurofund.parameters.solvency import Regime
from eurofund.portfolio import build_assets, build_balance_sheet, build_book
from eurofund.portfolio.assets import EQUITY, PROPERTY
from eurofund.scenarios import ScenarioTable, calibrate, generate
from eurofund.solvency.assessment import conclude
from eurofund.solvency.law import RULES
from eurofund.solvency.revaluation import revalue

STEPS = ("market", "book", "assets", "assumptions", "model")
_ASSUMPTIONS = {"products": "product", "surrender_rates": "table", "mortality_tables": "table"}


@dataclass(frozen=True, eq=False)
class Version:
    """A closing as it was stored."""

    parameters: Parameters
    tables: Mapping[str, pd.DataFrame]  # its checked inputs
    scenarios: ScenarioTable
    figures: Mapping[str, float]  # `best_estimate`, `own_funds` and `scr`

    @property
    def regime(self) -> Regime:
        return self.parameters.solvency.regime_on(self.parameters.valuation_date)

    def curves(self, regime: Regime) -> ShockedCurves:
        given = (self.tables["curve"], self.parameters.valuation_date, self.parameters.curve)
        review = review_curves(*given, self.parameters.solvency.review)
        return curves_by_basis(former_curves(*given), review)[str(regime)]


@functools.lru_cache(maxsize=1)
def _scenarios(market: Version, model: Version) -> ScenarioTable:
    """Those of one closing's market, made as another closing made its own."""
    mine, theirs = market.parameters, model.parameters
    alike = all(
        getattr(mine, k) == getattr(theirs, k) for k in ("seed", "calibration", "scenarios")
    )
    if alike or mine.inputs.scenarios:
        return market.scenarios
    fit = calibrate(
        market.curves(model.regime).spot,
        latest_quotes(market.tables["swaptions"], mine.valuation_date),
        market.tables["equity_options"],
        market.tables["history"],
        theirs.calibration,
        rate_model=theirs.scenarios.rate_model,
        equity_model=theirs.scenarios.equity_model,
    )
    return generate(fit.models, market.scenarios.curve, theirs.scenarios, seed=theirs.seed)


def _figures(fund: Fund, market: Version, assumptions: Version, model: Version) -> dict[str, float]:
    curves, rules = market.curves(model.regime), RULES[model.regime]
    if not model.parameters.curve.volatility_adjustment:
        curves = curves.unadjusted()
    settings = assumptions.parameters.solvency.model_copy(
        update={
            "symmetric_adjustment": market.parameters.solvency.symmetric_adjustment,
            "selection_scenarios": model.parameters.solvency.selection_scenarios,
        }
    )
    table, valuation = _scenarios(market, model), model.parameters.valuation
    position = conclude(
        fund, revalue(fund, table, curves, settings, rules, valuation), settings, rules
    )
    estimate = position.best_estimate + position.surplus_funds
    return {"best_estimate": estimate, "own_funds": position.own_funds, "scr": position.scr}


def _fund(book: Version, assets: Version, assumptions: Version) -> Fund:
    """A product or a table that the assumptions lack comes from the book's own closing."""
    tables = {}
    for name, key in _ASSUMPTIONS.items():
        kept, own = assumptions.tables[name], book.tables[name]
        added = own[~own[key].isin(kept[key])]
        tables[name] = pd.concat([kept, added], ignore_index=True) if len(added) else kept
    rules, date = assumptions.parameters, assets.parameters.valuation_date
    return build_fund(
        build_book(
            book.tables["policies"],
            **tables,
            valuation_date=book.parameters.valuation_date,
            by=rules.solvency.groups,
        ),
        build_assets(assets.tables["assets"], date),
        build_balance_sheet(assets.tables["balance_sheet"], date),
        rules.fund,
        boundary=rules.valuation.contract_boundary,
    )


def _repriced(fund: Fund, old: Version, new: Version) -> Fund:
    """On the new curve, and after the moves in equity and property that the new history shows."""
    curves: list[Curve] = [each.curves(old.regime).spot for each in (old, new)]
    fund = on_curve(fund, curves[0], curves[1], old.scenarios.breakeven)
    months = [pd.Period(each.parameters.valuation_date, "M") for each in (old, new)]
    latest = max((old, new), key=lambda each: each.parameters.valuation_date)
    logs = by_month(latest.tables["history"]).reindex(columns=["equity", "property"])
    for name, engine_class in (("equity", EQUITY), ("property", PROPERTY)):
        before, after = (logs[name].dropna().loc[:month].tail(1).to_numpy() for month in months)
        if len(before) and len(after):
            fund = with_index_moved(fund, engine_class, float(np.expm1(after[0] - before[0])))
    return fund


def _with_book(fund: Fund, other: Fund) -> Fund:
    """Holdings grow or shrink with the reserves, so that accounting equity stays."""
    moved, assets = fund.replace(book=other.book), fund.assets
    missing = opening_position(fund)["own_funds"] - opening_position(moved)["own_funds"]
    held = assets.book_value if fund.settings.accounting == "statutory" else assets.market_value
    scale = max(1 + missing / held.sum(), 0.0) if held.sum() > 0 else 1.0
    amounts = ("market_value", "book_value", "flows", "floating")
    scaled = {name: scale * getattr(assets, name) for name in amounts}
    return moved.replace(assets=dataclasses.replace(assets, **scaled))


def movement(old: Version, new: Version) -> pd.DataFrame:
    """`step`, and its change in `best_estimate`, `own_funds`, `scr` and `ratio`.

    The rows `from` and `to` are the stored figures, and the rows between add up to their gap.
    `remainder` is what revaluing each closing today does not reproduce of its stored figures:
    a change in the code, or the error of compressed model points.
    """
    first = _fund(old, old, old)
    repriced = _repriced(first, old, new)
    valuations = {
        "market": lambda: _figures(repriced, new, old, old),
        "book": lambda: _figures(_with_book(repriced, _fund(new, old, old)), new, old, old),
        "assets": lambda: _figures(_fund(new, new, old), new, old, old),
        "assumptions": lambda: _figures(_fund(new, new, new), new, new, old),
        "model": lambda: _figures(_fund(new, new, new), new, new, new),
    }
    levels = [_figures(first, old, old, old)]
    for step in STEPS:
        LOG.info("Revaluing with the new %s", step)
        try:
            levels.append(valuations[step]())
        except InputError as error:
            if step == STEPS[-1]:
                raise
            notice(f"The step {step} is counted with the next one. Alone, it fails: {error}")
            levels.append(levels[-1])
    table = pd.DataFrame([dict(old.figures), *levels, dict(new.figures)])
    table["ratio"] = table["own_funds"] / table["scr"].replace(0, np.nan)
    changes = table.diff()
    rows = [table.iloc[0], *(changes.iloc[at + 2] for at in range(len(STEPS)))]
    rows += [changes.iloc[1] + changes.iloc[-1], table.iloc[-1]]
    return pd.DataFrame(
        rows, index=pd.Index(["from", *STEPS, "remainder", "to"], name="step")
    ).reset_index()
