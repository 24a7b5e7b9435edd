"""A fund's cash flows and present values, scenario by scenario."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from eurofund.alm.fund import Fund
from eurofund.alm.kernel import records as kinds
from eurofund.alm.kernel.records import LANES, Ledger, State
from eurofund.alm.layout.flexing import flexed
from eurofund.alm.layout.liabilities import lay_out
from eurofund.alm.layout.market import exposures
from eurofund.alm.layout.opening import Opening, management
from eurofund.alm.runner import Experience, Run, run_blocks
from eurofund.errors import InputError
from eurofund.parameters.valuation import Mode
from eurofund.scenarios.table import ScenarioTable

Series = dict[str, np.ndarray]
IDENTITY_TOLERANCE = 1e-9  # of the amounts at stake


@dataclass(frozen=True)
class Trail:
    """The yearly accounts, under the field names of `kernel.records`. A mean has one row."""

    positions: Series  # [scenario, year end], from the opening
    accounts: Series  # [scenario, year]
    flows: Series  # [scenario, year, group]


@dataclass(frozen=True)
class Projection:
    """Present values in euros, before any correction by control variates."""

    groups: pd.DataFrame
    assets: float  # at the opening, unit-linked included
    by_group: Series  # [scenario, group]: the fields of `kernel.records.VALUES`
    shareholder_value: np.ndarray  # [scenario]
    tax_value: np.ndarray  # [scenario]
    gains: np.ndarray  # [scenario, source and period]: deflated investment gains, of mean zero
    balance_gap: np.ndarray  # [scenario]: the worst year's book assets less book liabilities
    batch: np.ndarray  # [scenario]
    trail: Trail | None

    @property
    def best_estimate(self) -> np.ndarray:
        return self.by_group["best_estimate"].sum(axis=1)

    @property
    def discretionary(self) -> np.ndarray:
        return self.by_group["discretionary"].sum(axis=1)

    @property
    def identity_gap(self) -> np.ndarray:
        """Opening assets and gains, less all that leaves the fund: rounding alone."""
        paid = self.best_estimate + self.shareholder_value + self.tax_value
        return self.assets + self.gains.sum(axis=1) - paid


def crediting_rule(fund: Fund) -> int:
    return kinds.FULL if fund.settings.accounting == "statutory" else kinds.MARKET_VALUE


def _by_scenario(lanes: np.ndarray, count: int) -> np.ndarray:
    """Records by [...] to numbers by [scenario, ..., field]."""
    numbers = lanes.view(float).reshape(*lanes.shape, -1, LANES)
    return np.moveaxis(numbers[..., :count], -1, 0)


def _named(numbers: np.ndarray, dtype: np.dtype) -> Series:
    return {name: numbers[..., at] for at, name in enumerate(dtype.names or ())}


def _check_identities(projection: Projection) -> None:
    """No figure leaves the engine unless every scenario conserved money."""
    amounts = np.abs(projection.gains).sum(axis=1) + np.abs(projection.shareholder_value)
    amounts += abs(projection.assets) + projection.by_group["premiums"].sum(axis=1) + 1
    leaking = ~(np.abs(projection.identity_gap) <= IDENTITY_TOLERANCE * amounts)
    if leaking.any():
        at = int(np.argmax(leaking))
        raise InputError(
            f"Scenario {at + 1} does not conserve money (gap: {projection.identity_gap[at]:.6g} "
            "euros). Look for extreme values in that scenario; if there are none, report a bug."
        )


def project(
    fund: Fund,
    scenarios: ScenarioTable,
    *,
    mode: Mode = "full",
    by: Sequence[str] = (),
    detail: Literal["mean", "paths"] | None = None,
    threads: int | None = None,
    bonus_rates: np.ndarray | None = None,
    experience: Experience | None = None,
) -> Projection:
    """Project the fund to the table's horizon, and pay it out there.

    Results are split by product, and further by the columns of the lines named in `by`.
    In `liabilities_only` mode policies get their guarantee alone, unless `bonus_rates` gives
    the rate above it, by [scenario, year, group]; surrenders then react to that rate.
    """
    if mode not in ("full", "flexing", "liabilities_only"):
        raise InputError(f"There is no mode {mode!r}. Use full, flexing or liabilities_only.")
    horizon, crediting = scenarios.horizon(), crediting_rule(fund)
    layout = lay_out(fund.book, horizon, tuple(by), fund.boundary)
    if mode == "liabilities_only":
        crediting = kinds.GUARANTEE_ONLY if bonus_rates is None else kinds.GIVEN_RATES
    elif bonus_rates is not None:
        raise InputError("bonus_rates go with the mode liabilities_only. Set that mode.")
    if experience is not None and mode == "flexing":
        raise InputError("Flexing merges lines, so it takes no experience by line. Use full.")
    shape = (len(scenarios), horizon)
    expected: list = [(bonus_rates, (*shape, len(layout.groups)))]
    if experience is not None:
        by_line = (*shape, len(fund.book.lines))
        expected += [(experience.deaths, by_line), (experience.surrenders, by_line)]
        expected += [(experience.cost_factors, shape)]
    for given, wanted in expected:
        if given is not None and given.shape != wanted:
            raise InputError(f"An array by scenario has the shape {given.shape}. Give {wanted}.")
    run = Run(
        fund=fund,
        table=scenarios,
        opening=Opening(fund, flexed(layout) if mode == "flexing" else layout),
        management=management(fund, horizon, crediting, None, liquidates=True),
        held=exposures(fund, scenarios, real_world=False),
        detailed=detail is not None,
        bonus_rates=bonus_rates,
        experience=experience,
    )

    def read(state: State, ledger: Ledger, count: int) -> tuple[list, list]:
        gains = state.gains.reshape(-1, LANES)[:, :count].T
        results = [
            _by_scenario(state.values, count),
            _by_scenario(state.totals, count)[:, 0],
            gains,
        ]
        yearly = [_by_scenario(part, count) for part in ledger[:3]] if detail else []
        yearly = [part.sum(axis=0) if detail == "mean" else part.copy() for part in yearly]
        return [part.copy() for part in results], yearly

    results: list[list] = []
    details: list[list] = []
    for result, yearly in run_blocks(run, read, threads):
        results.append(result)
        if detail == "mean" and details:
            yearly = [total + part for total, part in zip(details.pop(), yearly, strict=True)]
        details.append(yearly)
    values, totals, gains = (np.concatenate(parts) for parts in zip(*results, strict=True))
    trail = None
    if detail:
        yearly = [np.concatenate(parts) for parts in zip(*details, strict=True)]
        yearly = [part[None] / len(scenarios) for part in yearly] if detail == "mean" else yearly
        trail = Trail(*map(_named, yearly, (kinds.POSITION, kinds.ACCOUNTS, kinds.FLOWS)))
    by_group = _named(values, kinds.VALUES)
    del by_group["weight"]
    projection = Projection(
        groups=layout.groups,
        assets=fund.total_assets(),
        by_group=by_group,
        gains=gains,
        batch=scenarios.batch,
        trail=trail,
        **_named(totals, kinds.TOTALS),
    )
    _check_identities(projection)
    return projection
