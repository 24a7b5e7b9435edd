"""Heston's (1993) equity model: the variance is random, and reverts to a long-run level."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import log_ndtr, poch

from eurofund.errors import InputError
from eurofund.market.options import black_call, black_vol
from eurofund.scenarios.interfaces import Bounds, RateRisk
from eurofund.tables.problems import source_of

STEPS = 12  # a year
_WIDEST_STRIKE = 3.5  # standard deviations: an option further out is worth too little to fit
_SWITCH = 1.5  # Andersen's, between the two laws of the next variance
_CALM = 1e-7  # a volatility of the variance below this counts as none

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(256)
_NODES, _WEIGHTS = ((_NODES + 1) / 2) ** 2, _WEIGHTS * (_NODES + 1) / 2  # crowded towards zero


@dataclass(frozen=True)
class Heston:
    initial_variance: float
    long_variance: float
    reversion: float  # per year
    variance_volatility: float
    correlation: float  # of the variance with the index

    BOUNDS: ClassVar[Bounds] = {
        "initial_variance": (1e-4, 1.0),
        "long_variance": (1e-4, 1.0),
        "reversion": (0.1, 5.0),
        "variance_volatility": (0.01, 1.5),
        "correlation": (-0.95, 0.5),  # above that, the index may have no finite variance
    }
    PRICING_ERROR: ClassVar[float] = 0.015

    @classmethod
    def basket(cls, quotes: pd.DataFrame) -> pd.DataFrame:
        """The whole smile, as far out as options are worth something."""
        deviation = quotes["implied_vol"] * np.sqrt(quotes["maturity"])
        far = (np.log(quotes["moneyness"]).abs() > _WIDEST_STRIKE * deviation) & (deviation > 0)
        chosen = quotes.loc[~far, ["maturity", "moneyness", "implied_vol"]]
        if len(chosen) < len(cls.BOUNDS) or chosen["moneyness"].nunique() < 3:
            raise InputError(
                f"{source_of(quotes)}: the basket is too thin for heston, with {len(chosen)} quotes"
                f" at {chosen['moneyness'].nunique()} strikes. Give at least {len(cls.BOUNDS)} "
                "quotes at 3 strikes, or set scenarios.equity_model to black_scholes."
            )
        return chosen.sort_values(["maturity", "moneyness"]).reset_index(drop=True)

    @classmethod
    def fit(cls, basket: pd.DataFrame, rates: RateRisk, correlation: float) -> Self:
        quoted = basket["implied_vol"].to_numpy()
        if not quoted.any():
            return cls(0.0, 0.0, 1.0, 0.0, 0.0)

        def errors(values: np.ndarray) -> np.ndarray:
            return 100 * (cls(*values).implied_vols(basket, rates, correlation) - quoted)

        bounds, level = np.transpose(list(cls.BOUNDS.values())), np.median(quoted) ** 2
        starts = ([level, level, 0.4, 0.25, -0.6], [level, level, 2.0, 0.7, -0.4])
        options = {"bounds": bounds, "x_scale": "jac", "ftol": 1e-6, "max_nfev": 60}
        fits = (least_squares(errors, np.clip(at, *bounds), **options) for at in starts)
        return cls(*min(fits, key=lambda result: result.cost).x.tolist())

    def dimensions(self) -> int:
        return 2 * STEPS

    def scaled(self, factor: float) -> Self:
        return replace(
            self,
            initial_variance=factor**2 * self.initial_variance,
            long_variance=factor**2 * self.long_variance,
            variance_volatility=factor * self.variance_volatility,
        )

    def _total_variance(self, maturity: np.ndarray) -> np.ndarray:
        """Expected, from today."""
        fading = -np.expm1(-self.reversion * maturity) / self.reversion
        return self.long_variance * maturity + (self.initial_variance - self.long_variance) * fading

    def _log_characteristic(self, u: np.ndarray, maturity: np.ndarray) -> np.ndarray:
        """At u - i/2, in the form that stays off the branch cut (Albrecher and others, 2007)."""
        squared = self.variance_volatility**2
        speed = self.reversion - self.correlation * self.variance_volatility * (0.5 + 1j * u)
        root = np.sqrt(speed**2 + squared * (u**2 + 0.25))
        slope = -(u**2 + 0.25) / (speed + root)
        ratio, fade = squared * slope / (speed + root), np.exp(-root * maturity)
        long_run = slope * maturity - 2 * np.log((1 - ratio * fade) / (1 - ratio)) / squared
        initial = slope * (1 - fade) / (1 - ratio * fade)
        return self.reversion * self.long_variance * long_run + self.initial_variance * initial

    def call_prices(
        self, maturity: np.ndarray, moneyness: np.ndarray, added: np.ndarray | float = 0.0
    ) -> np.ndarray:
        """Per unit of forward value, by Lewis's (2001) integral of the gap to Black's price.

        `added` is the variance of an independent lognormal part, by option.
        """
        added = np.broadcast_to(added, maturity.shape)
        black = black_call(moneyness, np.sqrt(self._total_variance(maturity) + added))
        if self.variance_volatility < 1e-4:
            return black
        terms, first, at = np.unique(maturity, return_index=True, return_inverse=True)
        terms, added = terms[:, None], added[first, None]
        variance = self._total_variance(terms) + added
        # The characteristic function falls as a Gaussian at first, and then as an exponential.
        tail = self.initial_variance + self.reversion * self.long_variance * terms
        tail *= np.sqrt(1 - self.correlation**2) / self.variance_volatility
        reach = np.minimum(7 / np.sqrt(variance) + 14 / tail, 7 / np.sqrt(added + 1e-300))
        u = reach * _NODES
        weight = u**2 + 0.25
        own = np.exp(self._log_characteristic(u, terms) - weight * added / 2)
        gap = ((np.exp(-weight * variance / 2) - own) * reach * _WEIGHTS / weight)[at]
        phase = u[at] * np.log(moneyness)[:, None]
        integral = (gap.real * np.cos(phase) + gap.imag * np.sin(phase)).sum(axis=1)
        return black + np.sqrt(moneyness) * integral / np.pi

    def _mean_volatility(self, horizon: int) -> np.ndarray:
        """In the middle of each year, from the gamma law that has the variance's two moments."""
        kept = np.exp(-self.reversion * (np.arange(horizon) + 0.5))
        mean, spread = self._next_variance(self.initial_variance, kept)
        shape = np.clip(mean**2 / np.maximum(spread, 1e-300), 1e-9, 1e9)
        return np.sqrt(mean / shape) * poch(shape, 0.5)

    def implied_vols(
        self, options: pd.DataFrame, rates: RateRisk, correlation: float
    ) -> np.ndarray:
        """Exact if Gaussian rates are independent of equity, and else of first order.

        The correlation's term takes the mean volatility (Grzelak and Oosterlee, 2011).
        """
        maturity, moneyness = (options[name].to_numpy(float) for name in ("maturity", "moneyness"))
        years = np.arange(len(rates.variance) + 1)
        of_rates = np.interp(maturity, years, [0, *rates.variance])
        shared = 2 * correlation * rates.covariance @ self._mean_volatility(len(rates.variance))
        vols = black_vol(self.call_prices(maturity, moneyness, of_rates), moneyness, maturity)
        return np.sqrt(np.maximum(vols**2 + np.interp(maturity, years, [0, *shared]) / maturity, 0))

    def _next_variance(
        self, variance: np.ndarray | float, kept: np.ndarray | float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Its mean and its variance, after a time that keeps this share of a surprise."""
        mean = self.long_variance + (variance - self.long_variance) * kept
        spread = (variance * kept + self.long_variance * (1 - kept) / 2) * (1 - kept)
        return np.asarray(mean), np.asarray(spread * self.variance_volatility**2 / self.reversion)

    def _step(
        self, variance: np.ndarray, normal: np.ndarray, independent: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The next variance and the log return, by Andersen's (2008) QE scheme.

        With his martingale correction, so the index has no bias at any length of step.
        """
        length, leverage = 1 / STEPS, self.correlation / self.variance_volatility
        mean, spread = self._next_variance(variance, np.exp(-self.reversion * length))
        ratio = spread / mean**2
        own = length * (1 - self.correlation**2) / 2
        exponent = leverage + length / 2 * (self.reversion * leverage - self.correlation**2 / 2)

        inverse = 2 / np.minimum(ratio, _SWITCH)
        centre = inverse - 1 + np.sqrt(inverse * (inverse - 1))
        scale = mean / (1 + centre)
        following = scale * (np.sqrt(centre) + normal) ** 2
        room = 1 - 2 * exponent * scale
        log_mean = exponent * centre * scale / room - np.log(room) / 2

        low = np.flatnonzero(ratio > _SWITCH)  # near zero: a mass at zero, and an exponential tail
        positive = 2 / (ratio[low] + 1)
        rate = positive / mean[low]
        following[low] = np.maximum(np.log(positive) - log_ndtr(-normal[low]), 0) / rate
        log_mean[low] = np.log1p(positive * exponent / (rate - exponent))

        rest = own * (variance + following)
        return following, exponent * following - log_mean + np.sqrt(rest) * independent - rest / 2

    def simulate(self, normals: np.ndarray) -> np.ndarray:
        """The first two normals of a year are whole-year moves; the others share them out."""
        count, horizon, _ = normals.shape
        if self.variance_volatility < _CALM:
            yearly = np.diff(self._total_variance(np.arange(horizon + 1.0)))
            steps = np.sqrt(yearly) * normals[:, :, 0] - yearly / 2
            return np.exp(np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0))))
        # An orthogonal cosine basis, whose first vector is constant.
        basis = np.cos(np.pi * np.outer(np.arange(STEPS) + 0.5, np.arange(STEPS)) / STEPS)
        basis /= np.linalg.norm(basis, axis=0)
        apart = np.sqrt(1 - self.correlation**2)
        variance, logs = np.full(count, self.initial_variance), np.zeros((horizon + 1, count))
        for year in range(horizon):
            of_index, other = (basis @ normals[:, year, first::2].T for first in (0, 1))
            logs[year + 1] = logs[year]
            for one, two in zip(of_index, other, strict=True):
                variance, move = self._step(
                    variance,
                    self.correlation * one + apart * two,
                    apart * one - self.correlation * two,
                )
                logs[year + 1] += move
        return np.exp(logs.T)
