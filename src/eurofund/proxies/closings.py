"""Closings to train on, made by moving the market and the fund."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from eurofund.alm import Fund, advance
from eurofund.alm.repricing import on_curve, with_index_moved
from eurofund.market.curve import Curve
from eurofund.parameters.market import ScenarioSettings
from eurofund.portfolio.assets import EQUITY, PROPERTY
from eurofund.scenarios import ScenarioTable, generate
from eurofund.scenarios.models import MarketModels
from eurofund.seeds import stream

YEARS_TRAINED = 2  # a made closing is up to so many years after the one that it comes from

# Each move is drawn evenly from its range, which spans the standard formula's shock.
_LEVEL, _SLOPE = (-0.014, 0.016), (-0.008, 0.012)
_INDICES = {EQUITY: (-0.6, 0.3), PROPERTY: (-0.3, 0.15)}
_RESERVE = (0.6, 1.4)  # times the profit-sharing reserve
_CHANCE = 0.6  # of each move
_SLOPE_YEARS = 8.0


@dataclass(frozen=True)
class Closing:
    fund: Fund
    curve: Curve
    models: MarketModels
    adjustment: np.ndarray | float = 0.0  # what the curve's spot rates hold above the basic ones

    def scenarios(self, settings: ScenarioSettings, seed: int, name: str) -> ScenarioTable:
        return generate(self.models, self.curve, settings, seed=seed, name=f"generative/{name}")

    def later(self, years: int, seed: int, name: str) -> "Closing":
        """After some years along one random scenario, on the curve that it ends with."""
        if not years:
            return self
        settings = ScenarioSettings(count=2, horizon=years, sampling="plain")
        path = self.scenarios(settings, seed, f"path/{name}").take([0])
        maturities = range(1, len(self.curve.spots) + 1)
        prices = [path.price(maturity)[0, -1] for maturity in maturities]
        curve = Curve.from_prices(np.array(prices))
        return dataclasses.replace(self, fund=advance(self.fund, path)[0], curve=curve)

    def moved(self, random: np.random.Generator) -> "Closing":
        """After sudden moves of the curve, the indices and the profit-sharing reserve."""

        def move(limits: tuple[float, float], otherwise: float = 0.0) -> float:
            return random.uniform(*limits) if random.random() < _CHANCE else otherwise

        short_end = np.exp(-np.arange(len(self.curve.spots)) / _SLOPE_YEARS)
        curve = self.curve.shifted(move(_LEVEL) + move(_SLOPE) * short_end)
        fund = on_curve(self.fund, self.curve, curve, Curve.flat(self.models.inflation))
        for index, limits in _INDICES.items():
            fund = with_index_moved(fund, index, move(limits))
        factor, sheet = move(_RESERVE, 1.0), fund.balance_sheet
        vintages = tuple(factor * amount for amount in sheet.profit_sharing_reserve)
        sheet = dataclasses.replace(sheet, profit_sharing_reserve=vintages)
        return dataclasses.replace(self, fund=fund.replace(balance_sheet=sheet), curve=curve)


def made_closings(
    known: Sequence[Closing], count: int, seed: int, name: str
) -> Iterator[tuple[int, Closing]]:
    """Closings made from the known ones in turn, each with the position of its source."""
    for number in range(count):
        turn, source = divmod(number, len(known))
        later = known[source].later((turn + 1) % (YEARS_TRAINED + 1), seed, f"{name}/{number}")
        yield source, later.moved(stream(seed, f"generative/moves/{name}/{number}"))
