"""The closings that generative proxies are trained and judged on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from eurofund.alm import value
from eurofund.parameters.market import ScenarioSettings
from eurofund.parameters.proxies import ProxyDataSettings
from eurofund.parameters.solvency import Regime, SolvencySettings
from eurofund.progress import progress
from eurofund.proxies.closings import YEARS_TRAINED, Closing, made_closings
from eurofund.proxies.conditions import (
    ACCOUNTS,
    BY_SCENARIO,
    OUTLOOK,
    RESULTS,
    ClosingData,
    closing_data,
)
from eurofund.proxies.paths import SERIES, long_frame, settings_like, stored_array
from eurofund.proxies.sets import CENTRAL, TEST
from eurofund.scenarios import ScenarioTable
from eurofund.solvency.assessment import assess, rules_in_force, shocked_curves
from eurofund.solvency.shocks import market_shocks
from eurofund.tables.schema import Column, Schema

TRAINING, VALIDATION, HOLD_OUT = "training", "validation", "hold_out"
SHOCKS = ("interest_up", "interest_down", "equity_type1", "property")
TABLES = ("closings", "closing_outlooks", "closing_scenarios", "closing_results")
CLOSINGS = Schema(
    "closings",
    "One row per closing and shock. Only those that judge have figures.",
    (Column("scenarios", "integer", "How many were run.", required=True, low=1),),
)

_MOST_HELD_OUT, _MOST_TESTED = 2048, 1024  # scenarios
_KNOWN_SHARE = 0.1  # the scenarios of the known closings, over those of the made ones
_VALIDATION_SHARE = 0.1  # the closings that validate, over those that train
_OWN = (*SERIES, *BY_SCENARIO)

Part = tuple[dict[str, Any], ClosingData]


@dataclass(frozen=True)
class ClosingSets:
    closings: pd.DataFrame  # `set`, `case`, and `rank`: the first n closings have ranks up to n
    closing: np.ndarray  # [scenario]: a row of `closings`
    data: ClosingData

    @classmethod
    def joined(cls, parts: Sequence[Part]) -> Self:
        rows, data = zip(*parts, strict=True)
        counts = [len(each.results) for each in data]
        joined = ClosingData(*map(np.concatenate, zip(*data, strict=True)))
        return cls(
            pd.DataFrame(rows).assign(scenarios=counts),
            np.repeat(np.arange(len(rows)), counts),
            joined,
        )

    def where(self, chosen: Any) -> ClosingData:
        """The scenarios of the closings for which `chosen` is true."""
        rows = np.asarray(chosen)[self.closing]
        return ClosingData(*(each[rows] for each in self.data))

    def of(self, name: str, case: str = CENTRAL) -> ClosingData:
        return self.where((self.closings["set"] == name) & (self.closings["case"] == case))

    def to_frames(self) -> dict[str, pd.DataFrame]:
        conditions, results, accounts = self.data
        numbers, first = np.arange(1, len(results) + 1), np.unique(self.closing, True)[1]
        own = np.concatenate([conditions[:, :, : len(_OWN)], accounts], axis=2)
        outlooks = long_frame(conditions[first, :, len(_OWN) :], OUTLOOK, self.closing[first])
        values = dict(zip(RESULTS, results.T, strict=True))
        frames = (
            self.closings.rename_axis("closing").reset_index(),
            outlooks.rename(columns={"scenario": "closing"}),
            long_frame(own, (*_OWN, *ACCOUNTS), numbers),
            pd.DataFrame({"scenario": numbers, "closing": self.closing} | values),
        )
        return dict(zip(TABLES, frames, strict=True))

    @classmethod
    def from_frames(cls, frames: dict[str, pd.DataFrame]) -> Self:
        closings, outlooks, scenarios, results = (frames[name] for name in TABLES)
        closing = results["closing"].to_numpy()
        parts = [stored_array(scenarios, _OWN), stored_array(outlooks, OUTLOOK)[closing]]
        data = ClosingData(
            np.concatenate(parts, axis=2),
            results[list(RESULTS)].to_numpy(),
            stored_array(scenarios, ACCOUNTS),
        )
        return cls(closings.drop(columns="closing"), closing, data)


@dataclass(frozen=True)
class ClosingPlan:
    """With `past` closings, oldest first, the test is on `today`. Otherwise all closings are made
    from `today`, and the test is on one a year later than any in training."""

    today: Closing
    table: ScenarioTable  # today's
    generation: ScenarioSettings
    past: Sequence[Closing]
    settings: ProxyDataSettings
    solvency: SolvencySettings
    regime: Regime
    seed: int = 1

    def _drawn(
        self, closing: Closing, count: int, name: str, sampling: str = "plain"
    ) -> ScenarioTable:
        return closing.scenarios(
            settings_like(self.table, self.generation, count, sampling), self.seed, name
        )

    def _training(self) -> Iterator[Part]:
        known = list(self.past[::-1]) or [self.today]
        count, each = self.settings.closings, self.settings.closing_scenarios
        for at, closing in enumerate(known):
            size = max(round(_KNOWN_SHARE * count * each / len(known)), each)
            data = closing_data(closing.fund, self._drawn(closing, size, f"known/{at}"))
            yield {"set": TRAINING, "case": CENTRAL, "rank": at + 1}, data
        for name, total in ((TRAINING, count), (VALIDATION, round(_VALIDATION_SHARE * count) or 1)):
            made = progress(made_closings(known, total, self.seed, name), total, "Making closings")
            for at, (source, closing) in enumerate(made):
                data = closing_data(closing.fund, self._drawn(closing, each, f"{name}/{at}"))
                rank = source + 1 if self.past else at + 2
                yield {"set": name, "case": CENTRAL, "rank": rank}, data

    def _judged(self, name: str, closing: Closing, table: ScenarioTable) -> Iterator[Part]:
        """With the figures that the closing itself would give."""
        basic, cases = closing.curve.shifted(-closing.adjustment), {CENTRAL: (closing.fund, table)}
        if name == TEST:
            curves = shocked_curves(basic, closing.curve, self.regime, self.solvency)
            rules = rules_in_force(self.regime, self.solvency)
            shocks = market_shocks(closing.fund, curves, table.breakeven, self.solvency, rules)
            cases |= {each: shocks[each](closing.fund, table) for each in SHOCKS if each in shocks}
        scr = assess(closing.fund, table, basic, self.solvency, regime=self.regime).scr
        for case, (fund, scenarios) in cases.items():
            figures = value(fund, scenarios).metrics()
            row = {"set": name, "case": case, "rank": 0, "scr": scr if case == CENTRAL else np.nan}
            row |= {key: figures[key] for key in ("best_estimate", "best_estimate_ci95")}
            yield row, closing_data(fund, scenarios)

    def summary(self) -> dict[str, Any]:
        return {"horizon": self.table.horizon(), "lines": len(self.today.fund.book.lines)}

    def made(self) -> ClosingSets:
        held, tested = (min(len(self.table), most) for most in (_MOST_HELD_OUT, _MOST_TESTED))
        if self.past:
            last, later = self.past[-1], self.today
            tables = self._drawn(last, held, HOLD_OUT, "sobol"), self.table.take(slice(held))
        else:
            last, later = self.today, self.today.later(YEARS_TRAINED + 1, self.seed, TEST)
            tables = self.table.take(slice(held)), self._drawn(later, tested, TEST, "sobol")
        judged = [*self._judged(HOLD_OUT, last, tables[0]), *self._judged(TEST, later, tables[1])]
        return ClosingSets.joined([*self._training(), *judged])
