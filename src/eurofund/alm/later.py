"""The fund at a later date, in each scenario: a fund like any other, ready to be valued again."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from eurofund.alm.engine import crediting_rule
from eurofund.alm.fund import Fund
from eurofund.alm.kernel.records import LANES, Ledger, State
from eurofund.alm.later_assets import LaterAssets
from eurofund.alm.layout.liabilities import lay_out
from eurofund.alm.layout.market import exposures, market_rates
from eurofund.alm.layout.opening import Dividends, Opening, management
from eurofund.alm.runner import Run, run_blocks
from eurofund.portfolio.book import FOR_LIFE, UNSTRESSED, Book, Origin
from eurofund.scenarios.table import ScenarioTable

_CARRIED = (
    "capitalisation_reserve",
    "depreciation_provision",
    "liquidity_risk_provision",
    "profit_sharing_debit",
    "tax_loss",
)


def _sooner(years: np.ndarray, passed: int) -> np.ndarray:
    return np.where(years < FOR_LIFE, np.maximum(years - passed, 0), FOR_LIFE)


@dataclass(frozen=True)
class _Block:
    state: State
    position: np.ndarray  # one record, at the end
    yearly: dict[str, np.ndarray]  # [lane, year]


class LaterFunds:
    """Indexed by scenario. Each fund is built when it is asked for."""

    def __init__(self, run: Run, blocks: list[_Block]) -> None:
        self._run, self._blocks = run, blocks
        self._years = run.table.horizon()
        self._assets = LaterAssets(run.fund, run.held, run.table)
        self._rates = market_rates(run.fund.settings.market_rate, run.table)
        #: By [scenario, year]: `dividend`, `tax`, `result`, `premiums`, `unit_linked_expenses`,
        #: and `paid`, the deflated flows that count in a Best Estimate.
        self.yearly = {
            name: np.concatenate([block.yearly[name] for block in blocks])
            for name in blocks[0].yearly
        }

    def __len__(self) -> int:
        return len(self._run.table)

    @cached_property
    def _aged(self) -> Book:
        """The book as it would be with no total surrenders, in units of its pots."""
        book, known, years = self._run.fund.book, self._run.opening.layout.known, self._years
        cells, lines = book.cells, book.lines
        running = cells.maturity > years
        alive = known.survival[known.stress[cells.line], cells.life, years]
        alive = alive * known.staying[cells.line] * running
        stepped = lines["guarantee_years"] <= years
        lines = lines.assign(
            seniority=(lines["seniority"] + years) * ~lines["annuity"],
            guaranteed_rate=lines["guaranteed_rate"].mask(stepped, lines["later_guaranteed_rate"]),
            guarantee_years=_sooner(
                lines["guarantee_years"].mask(stepped, FOR_LIFE).to_numpy(), years
            ),
            premium_years=_sooner(lines["premium_years"].to_numpy(), years),
            secured_by=_sooner(lines["secured_by"].to_numpy(), years),
            **{name: UNSTRESSED[name] for name in ("extra_deaths", "immediate_surrender")},
        )
        return dataclasses.replace(
            book,
            lines=lines,
            cells=dataclasses.replace(
                cells,
                maturity=np.where(running, _sooner(cells.maturity, years), FOR_LIFE),
                amounts=cells.amounts * alive[:, None],
            ),
            lives=book.lives.assign(age=book.lives["age"] + years),
            death_rates=np.pad(
                book.death_rates[:, years:], ((0, 0), (0, years)), constant_values=1
            ),
        )

    def _amounts(self, state: State, lane: int) -> np.ndarray:
        """[cell, Origin]"""
        layout, cells = self._run.opening.layout, self._aged.cells
        terms, known, count = layout.terms, layout.known, len(layout.amounts)
        in_force = np.ones(count)
        in_force[terms.lines["line"]] = state.in_force[:, lane]
        # [line, origin, origin now]: what a euro of each origin has become.
        become = np.zeros((count, len(Origin), len(Origin)))
        line, origin = layout.stake_lines, layout.pot_origins[terms.stake_pots]
        retained = known.retention[known.profile[line], self._years]
        for now, field in (
            (Origin.EURO_RESERVE, "euro"),
            (Origin.UNIT_LINKED_RESERVE, "unit_linked"),
        ):
            become[line, origin, now] = retained * state.pots[field][terms.stake_pots, lane]
        growth = (1 + self._aged.products["premium_growth"].to_numpy()) ** self._years
        for premium in (Origin.ANNUAL_PREMIUM, Origin.FREE_PREMIUM):
            become[:, premium, premium] = growth[layout.lines["product_row"]]
        become[:, Origin.COUNT, Origin.COUNT] = 1.0
        paid = terms.annuities["line"]
        survivors = self._aged.by_line(Origin.ANNUITY_AMOUNT)[paid]
        annuities = state.annuities["amount"][:, lane]
        revalued = np.divide(annuities, survivors, out=np.zeros(len(paid)), where=survivors > 0)
        become[paid, Origin.ANNUITY_AMOUNT, Origin.ANNUITY_AMOUNT] = revalued
        amounts = np.einsum(
            "co,con->cn", cells.amounts, (become * in_force[:, None, None])[cells.line]
        )

        # A line that receives conversions has a single cell.
        first = np.searchsorted(cells.line, paid)
        amounts[first, Origin.ANNUITY_AMOUNT] += annuities * (survivors <= 0)
        amounts[first, Origin.COUNT] += state.annuities["converted_policies"][:, lane]
        return amounts

    def _book(self, state: State, lane: int, prices: float) -> Book:
        aged, segments = self._aged, self._run.opening.layout.lines["segment"]
        products: pd.DataFrame = aged.products.assign(
            cost_per_policy=aged.products["cost_per_policy"].to_numpy() * prices,
            cost_per_act=aged.products["cost_per_act"].to_numpy() * prices,
            last_credited_rate=state.products["credited"][:, lane],
        )
        return dataclasses.replace(
            aged,
            products=products,
            lines=aged.lines.assign(last_credited_rate=state.segments["credited"][segments, lane]),
            cells=dataclasses.replace(aged.cells, amounts=self._amounts(state, lane)),
        )

    def __getitem__(self, scenario: int) -> Fund:
        if not 0 <= scenario < len(self):
            raise IndexError(scenario)
        fund, years = self._run.fund, self._years
        block, lane = self._blocks[scenario // LANES], scenario % LANES
        position = {name: block.position[name][lane] for name in block.position.dtype.names or ()}
        prices = self._run.table.inflation[scenario, -1] * (1 + fund.extra_cost_inflation) ** years
        sheet = fund.balance_sheet
        premiums = (*self.yearly["premiums"][scenario, ::-1].tolist(), *sheet.earned_premiums)
        admitted = sheet.surplus_funds / max(sum(sheet.profit_sharing_reserve), 1e-300)
        sheet = dataclasses.replace(
            sheet,
            profit_sharing_reserve=tuple(block.state.vintages[:, lane].tolist()),
            earned_premiums=(premiums[0], premiums[1]),
            unit_linked_expenses=float(self.yearly["unit_linked_expenses"][scenario, -1]),
            surplus_funds=min(admitted, 1.0) * position["profit_sharing_reserve"],
            foreseeable_dividends=0.0,
            **{name: position[name] for name in _CARRIED},
        )
        return fund.replace(
            book=self._book(block.state, lane, prices),
            assets=self._assets.in_scenario(scenario, position, block.state.purchases, lane),
            balance_sheet=sheet,
            allocation=fund.allocation[min(years, len(fund.allocation) - 1) :],
            past_market_rates=(*fund.past_market_rates, *self._rates[scenario, :-1].tolist()),
        )


def _read(state: State, ledger: Ledger, count: int) -> _Block:
    flows, accounts = ledger.flows, ledger.accounts
    yearly = {name: accounts[name] for name in ("dividend", "tax", "result")} | {
        "premiums": (flows["premiums"] - flows["unit_linked_premiums"]).sum(axis=1),
        "unit_linked_expenses": (
            flows["costs"] + flows["commissions"] - flows["euro_expenses"]
        ).sum(axis=1),
        "paid": flows["value_best_estimate"].sum(axis=1),
    }
    by_lane = {name: series[:, :count].T.copy() for name, series in yearly.items()}
    return _Block(State(*(part.copy() for part in state)), ledger.positions[-1].copy(), by_lane)


def advance(
    fund: Fund,
    scenarios: ScenarioTable,
    dividends: Dividends | None = None,
    *,
    threads: int | None = None,
) -> LaterFunds:
    """Carry the fund to the table's horizon, in each scenario.

    With `dividends` the years are real-world ones: shareholders take only what is planned, every
    expected premium comes in, and bonds pay their contractual flows less expected defaults.
    Without, they are the first years of a valuation.
    """
    years, real_world = scenarios.horizon(), dividends is not None
    layout = lay_out(fund.book, years, (), "ifrs17" if real_world else fund.boundary)
    run = Run(
        fund=fund,
        table=scenarios,
        opening=Opening(fund, layout),
        management=management(fund, years, crediting_rule(fund), dividends, liquidates=False),
        held=exposures(fund, scenarios, real_world),
        detailed=True,
    )
    return LaterFunds(run, list(run_blocks(run, _read, threads)))
