"""Hull-White and G2++: Gaussian short rates with one and two factors (Brigo and Mercurio, 2006).

The short rate is a function of time that fits the curve, plus the factors
dx = -a x dt + sigma dW. Each year's factors and their integrals are drawn from their joint
law, so paths have no discretisation bias.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import ndtr

from eurofund.market.curve import Curve
from eurofund.market.swaptions import Swaptions
from eurofund.parameters.market import CalibrationSettings
from eurofund.scenarios.interfaces import SHOCK_MATURITY, Bounds, RateRisk

SPEEDS = (1e-4, 3.0)  # bounds on mean reversion, per year
VOLATILITIES = (0.0, 0.1)
CORRELATIONS = (-0.999, 0.999)

_NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(7)
_NODE_WEIGHTS = _NODE_WEIGHTS / _NODE_WEIGHTS.sum()


def _duration(speeds: np.ndarray, term: np.ndarray | float) -> np.ndarray:
    """B(term) = (1 - exp(-a term)) / a, with the speeds on the last axes."""
    return -np.expm1(-np.multiply.outer(term, speeds)) / speeds


class GaussianRates:
    """The mathematics, for any number of factors."""

    PRICING_ERROR: ClassVar[float] = 0.0

    def _speeds(self) -> np.ndarray:
        raise NotImplementedError

    def _covariance(self) -> np.ndarray:
        """Of the factors' Brownian increments, per year."""
        raise NotImplementedError

    def dimensions(self) -> int:
        return 2 * len(self._speeds())

    def _integral_variance(self, term: np.ndarray) -> np.ndarray:
        speeds = self._speeds()
        single = _duration(speeds, term)
        overlap = _duration(np.add.outer(speeds, speeds), term) + term[..., None, None]
        overlap -= single[..., :, None] + single[..., None, :]
        return (overlap * self._covariance() / np.outer(speeds, speeds)).sum(axis=(-2, -1))

    def _loadings(self) -> np.ndarray:
        """A year's new factor values, then their integrals, as sums of independent normals."""
        speeds = self._speeds()
        nodes, weights = np.polynomial.legendre.leggauss(24)
        left = (nodes + 1) / 2
        kernels = np.hstack([np.exp(-np.outer(left, speeds)), _duration(speeds, left)])
        joint = (kernels.T * weights / 2) @ kernels * np.tile(self._covariance(), (2, 2))
        values, vectors = np.linalg.eigh(joint)
        root = vectors * np.sqrt(np.maximum(values, 0))
        # The normals are turned to mean the same under any parameters: the rate shock, then
        # what is left of the one-year rate's move, then of the cash account's.
        ones, zeros = np.ones(len(speeds)), np.zeros(len(speeds))
        meanings = np.block(
            [
                [_duration(speeds, SHOCK_MATURITY - 1), ones],
                [_duration(speeds, 1.0), zeros],
                [zeros, ones],
                [speeds, zeros],
            ]
        )
        turn, sizes = np.linalg.qr((meanings[: len(root)] @ root).T)
        return root @ turn * np.where(sizes.diagonal() < 0, -1, 1)

    def rate_risk(self, curve: Curve, horizon: int) -> RateRisk:
        speeds = self._speeds()
        on_factors, on_integrals = np.split(self._loadings()[:, 0], 2)
        years = np.arange(horizon)
        since = np.subtract.outer(years, years)
        covariance = _duration(speeds, np.maximum(since, 0)) @ on_factors + on_integrals.sum()
        return RateRisk(self._integral_variance(years + 1.0), covariance * (since >= 0))

    def simulate(
        self, curve: Curve, normals: np.ndarray, longest_rate: int
    ) -> tuple[np.ndarray, np.ndarray]:
        count, horizon, _ = normals.shape
        speeds = self._speeds()
        new_factors, new_integrals = np.split(
            np.einsum("kd,syd->kys", self._loadings(), normals), 2
        )
        factors = np.zeros((len(speeds), horizon + 1, count))
        integral = np.zeros((horizon + 1, count))
        decay, carried = np.exp(-speeds)[:, None], _duration(speeds, 1.0)[:, None]
        for year in range(horizon):
            earned = carried * factors[:, year] + new_integrals[:, year]
            integral[year + 1] = integral[year] + earned.sum(axis=0)
            factors[:, year + 1] = decay * factors[:, year] + new_factors[:, year]
        dates = np.arange(horizon + longest_rate + 1.0)
        variance = self._integral_variance(dates)
        drift = np.log(curve.discount(dates)) - variance / 2
        years, terms = np.arange(horizon + 1), np.arange(1, longest_rate + 1)
        prices = np.einsum("mk,kys->mys", -_duration(speeds, terms), factors)
        prices += (drift[terms[:, None] + years] - drift[years] + variance[terms, None] / 2)[
            ..., None
        ]
        return np.exp(drift[years, None] - integral).T, np.exp(prices, out=prices).T

    def _bond_exposures(self, swaptions: Swaptions) -> tuple[np.ndarray, np.ndarray]:
        """Each bond's durations [year, factor], and the factors' covariance at each expiry."""
        speeds = self._speeds()
        years = np.arange(1, swaptions.bonds.shape[1] + 1)
        spread = _duration(np.add.outer(speeds, speeds), swaptions.expiry) * self._covariance()
        return _duration(speeds, years), spread

    def approximate_vols(self, swaptions: Swaptions) -> np.ndarray:
        """Normal volatilities with the swap's weights frozen: quick, to start a fit."""
        durations, spread = self._bond_exposures(swaptions)
        exposure = (swaptions.flows * swaptions.bonds) @ durations
        variance = np.einsum("si,sij,sj->s", exposure, spread, exposure)
        return np.sqrt(np.maximum(variance, 0) / swaptions.expiry) / swaptions.annuity

    def swaption_prices(self, swaptions: Swaptions) -> np.ndarray:
        """Jamshidian's formula along the direction that moves the swap, integrated across it.

        Little risk lies across that direction, so a few nodes do at any correlation.
        """
        durations, spread = self._bond_exposures(swaptions)
        values = swaptions.flows * swaptions.bonds
        exposure = values @ durations
        moved = np.einsum("sij,sj->si", spread, exposure)
        deviation = np.sqrt(np.maximum((moved * exposure).sum(axis=1), 1e-60))
        direction = moved / deviation[:, None]
        along = direction @ durations.T
        rest = spread - direction[:, :, None] * direction[:, None, :]
        sizes, axes = np.linalg.eigh(rest)
        across = (axes[:, :, -1] * np.sqrt(np.maximum(sizes[:, -1:], 0))) @ durations.T
        # [swaption, node, year]: the flows' values, given the move across.
        given = values[:, None] * np.exp(-across[:, None] * (_NODES[:, None] + across[:, None] / 2))
        along = along[:, None]
        boundary = np.zeros(given.shape[:2])
        for _ in range(30):
            at_boundary = given * np.exp(-along * (boundary[..., None] + along / 2))
            slope = np.maximum((at_boundary * along).sum(axis=2), 1e-300)
            moved_to = np.clip(boundary + (at_boundary.sum(axis=2) - 1) / slope, -12, 12)
            settled, boundary = np.abs(moved_to - boundary).max() < 1e-6, moved_to
            if settled:
                break
        payoff = ndtr(-boundary) - (given * ndtr(-boundary[..., None] - along)).sum(axis=2)
        return np.maximum(payoff @ _NODE_WEIGHTS, 0)


def _best_fit(
    model: Callable[..., GaussianRates],
    curve: Curve,
    basket: pd.DataFrame,
    starts: list[tuple[float, ...]],
    bounds: list[tuple[float, float]],
) -> list[float]:
    """Search from every start with the quick formula, then refine the best with exact prices.

    Several starts, because a two-factor fit often collapses to one factor.
    """
    swaptions = Swaptions.on(curve, basket)
    quoted = basket["normal_vol"].to_numpy()
    weights = 1e4 * np.sqrt(basket["weight"].to_numpy() / basket["weight"].sum())
    if not quoted.any():
        return [
            0.0 if bound is VOLATILITIES else at
            for at, bound in zip(starts[0], bounds, strict=True)
        ]

    def quick(values: np.ndarray) -> np.ndarray:
        return weights * (model(*values).approximate_vols(swaptions) - quoted)

    def exact(values: np.ndarray) -> np.ndarray:
        return weights * (swaptions.normal_vols(model(*values).swaption_prices(swaptions)) - quoted)

    options = {"bounds": np.transpose(bounds), "x_scale": "jac", "ftol": 1e-6, "max_nfev": 80}
    rough = sorted((least_squares(quick, at, **options) for at in starts), key=lambda r: r.cost)
    distinct = [rough[0], *(b for a, b in itertools.pairwise(rough) if b.cost > 1.002 * a.cost)]
    # A runner-up is worth refining only if the quick formula's error could have misplaced it.
    close = [each for each in distinct[:2] if each.cost <= 1.04 * rough[0].cost]
    refined = (least_squares(exact, each.x, **options) for each in close)
    return min(refined, key=lambda result: result.cost).x.tolist()


@dataclass(frozen=True)
class HullWhite(GaussianRates):
    a: float
    sigma: float

    BOUNDS: ClassVar[Bounds] = {"a": SPEEDS, "sigma": VOLATILITIES}
    FEWEST_QUOTES: ClassVar[int] = 2

    def _speeds(self) -> np.ndarray:
        return np.array([self.a])

    def _covariance(self) -> np.ndarray:
        return np.array([[self.sigma**2]])

    def scaled(self, factor: float) -> Self:
        return replace(self, sigma=factor * self.sigma)

    @classmethod
    def fit(
        cls, curve: Curve, basket: pd.DataFrame, smile: pd.DataFrame, settings: CalibrationSettings
    ) -> Self:
        return cls(*_best_fit(cls, curve, basket, [(0.03, 0.007)], list(cls.BOUNDS.values())))


@dataclass(frozen=True)
class G2pp(GaussianRates):
    a: float
    sigma: float
    b: float
    eta: float
    rho: float

    BOUNDS: ClassVar[Bounds] = {
        "a": SPEEDS,
        "sigma": VOLATILITIES,
        "b": SPEEDS,
        "eta": VOLATILITIES,
        "rho": CORRELATIONS,
    }
    FEWEST_QUOTES: ClassVar[int] = 5

    def _speeds(self) -> np.ndarray:
        return np.array([self.a, self.b])

    def _covariance(self) -> np.ndarray:
        shared = self.rho * self.sigma * self.eta
        return np.array([[self.sigma**2, shared], [shared, self.eta**2]])

    def scaled(self, factor: float) -> Self:
        return replace(self, sigma=factor * self.sigma, eta=factor * self.eta)

    @classmethod
    def fit(
        cls, curve: Curve, basket: pd.DataFrame, smile: pd.DataFrame, settings: CalibrationSettings
    ) -> Self:
        starts: list[tuple[float, ...]] = [
            (fast, 0.008, slow, 0.008, rho)
            for (fast, slow), rho in itertools.product(
                [(0.1, 0.02), (0.5, 0.03), (1.5, 0.01)], [-0.7, 0.3]
            )
        ]
        return cls(*_best_fit(cls, curve, basket, starts, list(cls.BOUNDS.values())))
