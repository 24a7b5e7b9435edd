"""A table of economic scenarios, in memory and in its long layout."""

import dataclasses
import re
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from eurofund.errors import InputError
from eurofund.market.curve import Curve
from eurofund.tables.problems import Problems

INDICES = ("deflator", "equity", "property", "inflation")
OPTIONAL_SERIES = ("currency", "dividend", "government_spread", "corporate_spread")
_FEWEST_TO_PAIR = 16


@dataclass(frozen=True, eq=False)
class ScenarioTable:
    """Series are [scenario, year], from year 0. Scenarios are adjacent in memory."""

    curve: Curve  # at year 0; its forwards extend `zc` beyond the longest rate
    deflator: np.ndarray
    equity: np.ndarray  # total return, from 1
    property: np.ndarray  # total return, from 1
    inflation: np.ndarray  # consumer prices, from 1
    zc: np.ndarray  # [scenario, year, maturity - 1]: zero-coupon prices
    breakeven: Curve  # inflation priced at year 0, by term
    batch: np.ndarray  # [scenario]: scenarios of different batches are independent
    currency: np.ndarray | None = None  # foreign over euro cash account, in euros, from 1
    dividend: np.ndarray | None = None  # multiplies equities' income yield
    government_spread: np.ndarray | None = None  # real world only: change since year 0
    corporate_spread: np.ndarray | None = None  # likewise

    def __post_init__(self) -> None:
        for name, series in self._series().items():
            if series.dtype != float or series.strides[0] != series.itemsize:
                object.__setattr__(self, name, np.asfortranarray(series, dtype=float))

    def _series(self) -> dict[str, np.ndarray]:
        named = {name: getattr(self, name) for name in (*INDICES, *OPTIONAL_SERIES, "zc")}
        return {name: series for name, series in named.items() if series is not None}

    def __len__(self) -> int:
        return len(self.deflator)

    def horizon(self) -> int:
        return self.deflator.shape[1] - 1

    def longest_rate(self) -> int:
        return self.zc.shape[2]

    def price(self, maturity: int) -> np.ndarray:
        """[scenario, year]: zero-coupon prices, for any whole maturity."""
        longest = self.longest_rate()
        if maturity == 0:
            return np.ones_like(self.deflator)
        if maturity <= longest:
            return self.zc[:, :, maturity - 1]
        years = np.arange(self.horizon() + 1)
        forward = self.curve.discount(years + maturity) / self.curve.discount(years + longest)
        return self.zc[:, :, -1] * forward

    def rate(self, maturity: int) -> np.ndarray:
        """[scenario, year]: annually compounded zero-coupon rates."""
        return np.expm1(np.log(self.price(maturity)) / -maturity)

    def take(self, scenarios: np.ndarray | slice | list[int]) -> Self:
        """Some of the scenarios, by position. A slice shares this table's memory."""
        chosen: dict = {name: series[scenarios] for name, series in self._series().items()}
        return dataclasses.replace(self, batch=self.batch[scenarios], **chosen)

    def until(self, horizon: int) -> Self:
        if horizon > self.horizon():
            raise InputError(
                f"The scenarios end at year {self.horizon()}, before year {horizon}. "
                "Lower scenarios.horizon, or give a longer table."
            )
        kept: dict = {name: series[:, : horizon + 1] for name, series in self._series().items()}
        return dataclasses.replace(self, **kept)

    def rebased(self, curve: Curve) -> Self:
        """The same random numbers around another opening curve; exact for Gaussian rates."""
        years = np.arange(self.horizon() + 1)
        dates = np.arange(len(years) + self.longest_rate())
        tilt = curve.discount(dates) / self.curve.discount(dates)
        forward = tilt[years[:, None] + np.arange(1, self.longest_rate() + 1)] / tilt[years, None]
        return dataclasses.replace(
            self,
            curve=curve,
            deflator=self.deflator * tilt[years],
            equity=self.equity / tilt[years],
            property=self.property / tilt[years],
            zc=self.zc * np.asfortranarray(forward),
        )

    def central(self) -> "ScenarioTable":
        """The one scenario in which every asset earns the opening forward rates."""
        return central_scenario(self.curve, self.horizon(), self.longest_rate(), self.breakeven)

    def to_frame(self) -> pd.DataFrame:
        """The layout of `inputs.scenarios`, with scenarios numbered from 1."""
        years = self.horizon() + 1
        series = self._series()
        prices = series.pop("zc")
        return pd.DataFrame(
            {
                "scenario": np.repeat(np.arange(1, len(self) + 1), years),
                "year": np.tile(np.arange(years), len(self)),
                **{name: values.ravel() for name, values in series.items()},
                "expected_inflation": np.tile(
                    1 / self.breakeven.discount(np.arange(years)), len(self)
                ),
                "batch": np.repeat(self.batch, years),
                **{f"zc_{at + 1}": prices[:, :, at].ravel() for at in range(prices.shape[2])},
            },
            copy=False,
        )

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, curve: Curve) -> Self:
        """From the layout of `inputs.scenarios`. Missing maturities get constant forward rates."""
        frame = frame.sort_values(["scenario", "year"])
        shape = _checked_shape(frame)
        series: dict = {
            name: frame[name].to_numpy(float).reshape(shape)
            for name in (*INDICES, *OPTIONAL_SERIES)
            if _has(frame, name)
        }
        if _has(frame, "expected_inflation"):
            expected = frame["expected_inflation"].to_numpy(float)[: shape[1]]
        else:
            expected = np.average(series["inflation"], axis=0, weights=series["deflator"])
        if _has(frame, "batch"):
            batch = np.unique(frame["batch"].to_numpy()[:: shape[1]], return_inverse=True)[1]
        else:
            batch = _antithetic_batches(series["deflator"] * series["equity"])
        return cls(
            curve=curve,
            zc=_all_maturities(frame, shape),
            breakeven=Curve.from_prices(1 / expected[1:]),
            batch=batch,
            **series,
        )


def central_scenario(
    curve: Curve, horizon: int, longest_rate: int = 30, breakeven: Curve | None = None
) -> ScenarioTable:
    """The scenario with no volatility. Without `breakeven`, prices do not rise."""
    breakeven = breakeven or Curve.flat(0.0)
    years = np.arange(horizon + 1)
    deflator = curve.discount(years)[None]
    prices = curve.discount(years[:, None] + np.arange(1, longest_rate + 1)) / deflator.T
    inflation = 1 / breakeven.discount(years)[None]
    batch = np.zeros(1, dtype=int)
    index = 1 / deflator
    return ScenarioTable(curve, deflator, index, index, inflation, prices[None], breakeven, batch)


def _has(frame: pd.DataFrame, column: str) -> bool:
    return column in frame and bool(frame[column].notna().any())


def _antithetic_batches(index: np.ndarray) -> np.ndarray:
    """Pairs, if neighbours or the two halves mirror each other; else one batch per scenario.

    Taken as independent, mirrored paths would give too narrow an interval.
    """
    count, moves = len(index), np.diff(np.log(index))
    moves, scenarios = moves - moves.mean(axis=0), np.arange(count)
    if count >= _FEWEST_TO_PAIR and moves.std() > 1e-9:
        for batch in (scenarios // 2, scenarios % ((count + 1) // 2)):
            paired = np.argsort(batch, kind="stable")[: count // 2 * 2]
            if np.corrcoef(moves[paired[::2]].ravel(), moves[paired[1::2]].ravel())[0, 1] < -0.5:
                return batch
    return scenarios


def _checked_shape(frame: pd.DataFrame) -> tuple[int, int]:
    problems = Problems(frame)
    by_scenario = frame.groupby("scenario")["year"]
    last = int(frame["year"].max())
    skipped = frame["year"] != by_scenario.cumcount()
    first_skipped = skipped & (skipped.groupby(frame["scenario"]).cumsum() == 1)
    problems.flag(first_skipped, "year", "follows a gap. Give every year, from 0.")
    short = (frame["year"] == by_scenario.transform("max")) & (frame["year"] < last)
    problems.flag(short, "year", f"ends its scenario early. Take every scenario to year {last}.")
    if last == 0:
        problems.add("there is only year 0. Add at least year 1.")
    for name in (*INDICES, "currency", "expected_inflation"):
        if name in frame:
            off = (frame["year"] == 0) & ((frame[name] - 1).abs() > 1e-6)
            problems.flag(off, name, "must be 1 in year 0. Divide the series by this value.")
    for name in (*OPTIONAL_SERIES, "batch", "expected_inflation"):
        if _has(frame, name):
            problems.flag(frame[name].isna(), name, "is not allowed. Fill the whole column.")
    if _has(frame, "expected_inflation"):
        first = frame.groupby("year")["expected_inflation"].transform("first")
        problems.flag(
            (frame["expected_inflation"] / first - 1).abs() > 1e-6,
            "expected_inflation",
            "differs from the first scenario's. Give all scenarios the same, or leave it out.",
        )
    problems.raise_any()
    return len(frame) // (last + 1), last + 1


def _all_maturities(frame: pd.DataFrame, shape: tuple[int, int]) -> np.ndarray:
    given = sorted(int(name[3:]) for name in frame if re.fullmatch(r"zc_[1-9]\d*", name))
    prices = np.empty((*shape, given[-1]), order="F")
    before, earlier = 0, np.ones(shape)
    for maturity in given:
        later = frame[f"zc_{maturity}"].to_numpy(float).reshape(shape)
        for between in range(before + 1, maturity):
            weight = (between - before) / (maturity - before)
            prices[:, :, between - 1] = earlier * (later / earlier) ** weight
        prices[:, :, maturity - 1] = later
        before, earlier = maturity, later
    return prices
