"""Real-world scenarios over several years, as a function of six risk factors a year.

The factors are standard normal, correlated within a year and independent between years, and they
hold all that is known of a path (Vedani 2016, section 4.2.1). A positive factor raises its market.
Rates move about today's forwards by a level and a slope that revert (Diebold and Li, 2006).
"""

import dataclasses
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from eurofund.errors import InputError, notice
from eurofund.market.curve import Curve
from eurofund.market.history import FEWEST_CHANGES, by_month, persistence, years_covered
from eurofund.parameters.studies import RealWorldSettings
from eurofund.scenarios.sampling import draw_normals
from eurofund.scenarios.table import ScenarioTable, central_scenario
from eurofund.seeds import stream

FACTORS = (
    "equity",
    "property",
    "rate_level",
    "rate_slope",
    "government_spread",
    "corporate_spread",
)
INDEX_FACTORS = FACTORS[:2]  # their surprises never fade

# Round figures of our own, for a series that the history lacks: volatility and persistence.
_ASSUMED = {
    "equity": (0.20, 1.0),
    "property": (0.10, 1.0),
    "rate_level": (0.008, 0.9),
    "rate_slope": (0.006, 0.7),
    "government_spread": (0.003, 0.8),
    "corporate_spread": (0.40, 0.7),
}
_ASSUMED_CORRELATIONS = {("equity", "corporate_spread"): -0.5}
_ASSUMED_CORPORATE_SPREAD = 0.01
_LOWEST_CORPORATE_SPREAD = 0.001  # for its logarithm
_FEWEST_YEARS = 3
_SLOPE_DECAY = 3.0  # years: Nelson and Siegel's time constant
_LAST_LIQUID_POINT, _CONVERGENCE = 20, 0.1  # beyond it, moves in forward rates fade as EIOPA's do
_SMALLEST_EIGENVALUE = 0.01


def factor_series(history: pd.DataFrame) -> pd.DataFrame:
    """By month, the quantity whose yearly change each factor drives."""
    monthly = by_month(history)
    series = monthly.reindex(columns=[*FACTORS, "rate_1y", "rate_10y"]).astype(float)
    series["rate_level"] = series["rate_10y"]
    series["rate_slope"] = series["rate_10y"] - series["rate_1y"]
    series["corporate_spread"] = np.log(series["corporate_spread"].clip(_LOWEST_CORPORATE_SPREAD))
    return series[list(FACTORS)]


def _is_enough(changes: pd.DataFrame | pd.Series) -> bool:
    return len(changes) >= FEWEST_CHANGES and years_covered(changes) >= _FEWEST_YEARS


def _correlations(changes: pd.DataFrame) -> np.ndarray:
    """Each pair over the months that it shares, then the whole made positive definite."""
    matrix = np.eye(len(FACTORS))
    for row, column in zip(*np.triu_indices(len(FACTORS), 1), strict=True):
        pair = (FACTORS[row], FACTORS[column])
        seen = changes[list(pair)].dropna()
        known = _is_enough(seen) and (seen.std() > 1e-12).all()
        value = seen.corr().iloc[0, 1] if known else _ASSUMED_CORRELATIONS.get(pair, 0.0)
        matrix[row, column] = matrix[column, row] = value
    values, vectors = np.linalg.eigh(matrix)
    if values[0] >= _SMALLEST_EIGENVALUE:
        return matrix
    raised = (vectors * np.maximum(values, _SMALLEST_EIGENVALUE)) @ vectors.T
    return raised / np.sqrt(np.outer(raised.diagonal(), raised.diagonal()))


def _fading(maturities: np.ndarray, last: float) -> np.ndarray:
    """Of a move in the spot rate at `last`, the share that each longer maturity keeps."""
    beyond = np.maximum(maturities - last, 0)
    return (last - np.expm1(-_CONVERGENCE * beyond) / _CONVERGENCE) / (last + beyond)


def rate_loadings(maturities: np.ndarray) -> np.ndarray:
    """[level or slope, maturity]: the move of each spot rate, for a unit move of each."""

    def short_end(maturity: np.ndarray | float) -> np.ndarray:
        return -np.expm1(-maturity / _SLOPE_DECAY) * _SLOPE_DECAY / maturity

    liquid = short_end(np.minimum(maturities, _LAST_LIQUID_POINT))
    slope = (short_end(10.0) - liquid) / (short_end(1.0) - short_end(10.0))
    return np.stack([np.ones(len(maturities)), slope]) * _fading(maturities, _LAST_LIQUID_POINT)


@dataclass(frozen=True, eq=False)
class RealWorldModel:
    """Arrays follow the order of `FACTORS`."""

    volatilities: np.ndarray  # of yearly changes in `factor_series`
    persistence: np.ndarray  # the share of a surprise that is left a year later
    correlations: np.ndarray
    corporate_spread: float  # today's level, to which its moves are proportional
    settings: RealWorldSettings  # for the premiums and the target curve
    assumed: tuple[str, ...] = ()  # factors whose volatility is neither estimated nor given

    @classmethod
    def estimate(cls, history: pd.DataFrame, settings: RealWorldSettings | None = None) -> Self:
        """From the whole of `history`. A volatility that it cannot give is assumed, and told."""
        model = cls.from_series(factor_series(history), settings or RealWorldSettings())
        for name in model.assumed:
            notice(
                f"history has under {_FEWEST_YEARS} years for {name}: its real-world volatility "
                f"is assumed to be {_ASSUMED[name][0]:g}. "
                f"Add history, or set real_world.volatilities.{name}."
            )
        return model

    @classmethod
    def from_series(cls, series: pd.DataFrame, settings: RealWorldSettings) -> Self:
        """From `factor_series`."""
        changes, figures, assumed = series.diff(12), [], []
        for name in FACTORS:
            seen, given = changes[name].dropna(), getattr(settings.volatilities, name)
            volatility, kept = _ASSUMED[name]
            if _is_enough(seen):
                # Overlapping changes hold one degree of freedom a year, and their mean takes one.
                volatility = seen.std(ddof=0) / np.sqrt(1 - 1 / years_covered(seen))
                kept = 1.0 if name in INDEX_FACTORS else persistence(series[name])
            elif given is None:
                assumed.append(name)
            fading = {str(key): value for key, value in settings.mean_reversion.items()}.get(name)
            figures.append(
                (volatility if given is None else given, kept if fading is None else 1 - fading)
            )
        spreads = np.exp(series["corporate_spread"].dropna())
        level = float(spreads.iloc[-1]) if len(spreads) else _ASSUMED_CORPORATE_SPREAD
        volatilities, persistences = np.array(figures, dtype=float).T
        correlations = _correlations(changes)
        return cls(volatilities, persistences, correlations, level, settings, tuple(assumed))

    def correlate(self, normals: np.ndarray) -> np.ndarray:
        """Factors from independent standard normal numbers, on the last axis."""
        return normals @ np.linalg.cholesky(self.correlations).T

    def draw(
        self,
        count: int,
        years: int,
        *,
        seed: int = 1,
        name: str = "real_world",
        sampling: str = "plain",
    ) -> np.ndarray:
        """Factors by [scenario, year, factor]. Only `plain` scenarios are independent."""
        normals, _ = draw_normals(sampling, (count, years, len(FACTORS)), stream(seed, name))
        return self.correlate(normals)

    def factors_for(self, **moves: float) -> np.ndarray:
        """The first year's factors that move these markets away from the path of zero factors.

        An index moves by a share of its value (`equity=-0.3`), a rate or a spread by an amount.
        """
        if unknown := set(moves) - set(FACTORS):
            raise InputError(f"{min(unknown)} is no risk factor. Use {', '.join(FACTORS)}.")
        factors = np.zeros(len(FACTORS))
        for name, move in moves.items():
            at = FACTORS.index(name)
            volatility = self.volatilities[at]
            if name == "corporate_spread":
                move /= self.corporate_spread * np.exp(-(volatility**2) / 2)
            if name in (*INDEX_FACTORS, "corporate_spread"):
                if move <= -1:
                    raise InputError(f"A stress takes {name} to zero or below. Make it smaller.")
                move = np.log1p(move)
            if move and not volatility:
                raise InputError(
                    f"A stress moves {name}, which has no volatility. "
                    f"Set real_world.volatilities.{name} above zero."
                )
            factors[at] = move / volatility if move else 0.0
        return factors

    def states(self, factors: np.ndarray) -> np.ndarray:
        """[scenario, year from 0, factor]: what is left of all the surprises so far."""
        states = np.zeros((len(factors), factors.shape[1] + 1, len(FACTORS)))
        for year in range(factors.shape[1]):
            surprise = self.volatilities * factors[:, year]
            states[:, year + 1] = self.persistence * states[:, year] + surprise
        return states

    def variances(self, years: int) -> np.ndarray:
        """[year from 0, factor]: of `states`."""
        added = self.volatilities**2 * self.persistence ** (2 * np.arange(years)[:, None])
        return np.pad(added.cumsum(axis=0), ((1, 0), (0, 0)))

    def _expected_gap(self, curve: Curve, maturities: np.ndarray) -> np.ndarray:
        """Of expected rates over today's forwards, in the target year."""
        target = dict(sorted(self.settings.target_curve.items()))
        if not target:
            return -self.settings.term_premium * _fading(maturities, _LAST_LIQUID_POINT)
        forwards = curve.forward(self.settings.target_year).spot(list(target))
        gaps = np.interp(maturities, list(target), list(target.values()) - forwards)
        return gaps * _fading(maturities, max(_LAST_LIQUID_POINT, *target))

    def table(
        self,
        curve: Curve,
        factors: np.ndarray,
        *,
        longest_rate: int = 30,
        breakeven: Curve | None = None,
    ) -> ScenarioTable:
        """The paths of factors by [scenario, year, factor]. Prices rise at the `breakeven`."""
        count, horizon, _ = factors.shape
        central = central_scenario(curve, horizon, longest_rate, breakeven)
        years, maturities = np.arange(horizon + 1), np.arange(1.0, longest_rate + 1)
        states = self.states(factors)
        state = dict(zip(FACTORS, np.moveaxis(states, 2, 0), strict=True))
        of_mean_one = np.moveaxis(np.exp(states - self.variances(horizon) / 2), 2, 0)
        growth = dict(zip(FACTORS, of_mean_one, strict=True))

        reached = np.minimum(years / self.settings.target_year, 1)[:, None]
        compounded = central.zc ** (-1 / maturities) + reached * self._expected_gap(
            curve, maturities
        )
        for name, loading in zip(
            ("rate_level", "rate_slope"), rate_loadings(maturities), strict=True
        ):
            compounded = compounded + state[name][:, :, None] * loading
        prices = compounded**-maturities
        deflator = np.cumprod(np.hstack([np.ones((count, 1)), prices[:, :-1, 0]]), axis=1)
        return dataclasses.replace(
            central,
            deflator=deflator,
            equity=growth["equity"] * (1 + self.settings.equity_premium) ** years / deflator,
            property=growth["property"] * (1 + self.settings.property_premium) ** years / deflator,
            inflation=np.tile(central.inflation, (count, 1)),
            zc=prices,
            batch=np.arange(count),
            government_spread=state["government_spread"],
            corporate_spread=self.corporate_spread * (growth["corporate_spread"] - 1),
        )
