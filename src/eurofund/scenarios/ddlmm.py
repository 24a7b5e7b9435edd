"""The displaced-diffusion LIBOR market model, on annual forward rates, with two factors.

Each forward rate plus the displacement is lognormal (Joshi and Rebonato, 2003). Its volatility is
a hump in the time left before it is fixed, times a function of the date (Ebrotie 2024, 3.1.3).
The displacement sets the slope of the smile. The model gives the smile no curvature.
"""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from eurofund.errors import InputError, notice
from eurofund.market.curve import LAST_MATURITY, Curve
from eurofund.market.options import black_call
from eurofund.market.swaptions import Swaptions, smile_slopes
from eurofund.parameters.market import CalibrationSettings
from eurofund.scenarios.interfaces import SHOCK_MATURITY, Bounds, RateRisk

DISPLACEMENT_WITHOUT_SMILE = 0.10
_DECORRELATION_YEARS = 10.0
_SLOPE_NOISE = 0.01  # a slope further than this from the model's counts less: 1 bp per 100 bp
_QUOTE_NOISE = 1e-4
_RIDGE = 0.05  # bp: a faint pull to a flat shape, which settles what the basket does not reach


def _log_forwards(curve: Curve, count: int) -> np.ndarray:
    """log(1 + F) for the years from 0."""
    return -np.diff(np.log(curve.discount(np.arange(count + 1))))


@dataclass(frozen=True)
class Ddlmm:
    displacement: float
    short: float  # volatility of a forward that is about to be fixed
    long: float  # of a distant one
    hump: float  # per year
    decay: float  # of the hump, per year
    late: float  # multiplies all volatilities at distant dates
    settling: float  # towards `late`, per year
    correlation: float  # between the nearest and the most distant forwards

    BOUNDS: ClassVar[Bounds] = {
        "displacement": (0.03, 1.0),
        "short": (0.0, 1.0),
        "long": (0.0, 1.0),
        "hump": (-1.0, 1.0),
        "decay": (0.01, 3.0),
        "late": (0.2, 2.0),
        "settling": (0.01, 2.0),
    }
    PRICING_ERROR: ClassVar[float] = 0.03  # at 30 into 30 years; a third of it on average
    FEWEST_QUOTES: ClassVar[int] = 6

    def dimensions(self) -> int:
        return 2

    def scaled(self, factor: float) -> Self:
        return replace(
            self, short=factor * self.short, long=factor * self.long, hump=factor * self.hump
        )

    def _loadings(self, date: np.ndarray | float, left: np.ndarray) -> np.ndarray:
        """[..., factor]: volatilities at `date`, of forwards fixed `left` years after it."""
        shape = (self.short - self.long + self.hump * left) * np.exp(-self.decay * left) + self.long
        size = shape * (self.late + (1 - self.late) * np.exp(-self.settling * date))
        angle = -np.arccos(self.correlation) * np.expm1(-left / _DECORRELATION_YEARS)
        return np.stack([size * np.cos(angle), size * np.sin(angle)], axis=-1)

    def _share(self, log_forwards: np.ndarray) -> np.ndarray:
        """(F + displacement) / (1 + F): the volatility of log(1 + F), per unit of the model's."""
        return np.maximum(1 - (1 - self.displacement) * np.exp(-log_forwards), 0)

    def _yearly_loadings(self, curve: Curve, year: int, count: int) -> np.ndarray:
        """[forward, factor] for the next `count` forwards: the rate shock, then a flattening."""
        reach = max(count, SHOCK_MATURITY - 1)
        loadings = self._loadings(year + 0.5, np.arange(reach) + 0.5)
        shares = self._share(_log_forwards(curve, year + SHOCK_MATURITY)[year + 1 :])
        first, second = shares @ loadings[: SHOCK_MATURITY - 1]
        angle = np.arctan2(second, first)
        turn = np.array([[np.cos(angle), np.sin(angle)], [np.sin(angle), -np.cos(angle)]])
        return loadings[:count] @ turn

    def swaption_prices(self, swaptions: Swaptions) -> np.ndarray:
        """Black's formula on the displaced swap rate, weights frozen (Hull and White, 2000)."""
        at_the_money = swaptions.flows - swaptions.strike_spread[:, None] * swaptions.paying()
        later = np.cumsum((at_the_money * swaptions.bonds)[:, ::-1], axis=1)[:, ::-1]
        forwards = -np.diff(np.log(swaptions.bonds), axis=1, prepend=0.0)
        level = swaptions.forward + self.displacement
        weights = later * self._share(forwards) / (swaptions.annuity * level)[:, None]
        variance = np.empty(len(level))
        for expiry in np.unique(swaptions.expiry):
            lengths = np.minimum(expiry - np.arange(np.ceil(expiry)), 1)
            dates = np.arange(len(lengths)) + lengths / 2
            left = expiry + np.arange(weights.shape[1])[:, None] - dates
            rows = swaptions.expiry == expiry
            moves = np.tensordot(weights[rows], self._loadings(dates, left), 1)
            variance[rows] = (moves**2).sum(axis=2) @ lengths
        moneyness = np.maximum(1 + swaptions.strike_spread / level, 1e-12)
        return swaptions.annuity * level * black_call(moneyness, np.sqrt(variance))

    def rate_risk(self, curve: Curve, horizon: int) -> RateRisk:
        """With each forward's share frozen on today's curve."""
        shares = self._share(_log_forwards(curve, horizon))
        moves = np.zeros((horizon, horizon, 2))
        for year in range(horizon - 1):
            loadings = self._yearly_loadings(curve, year, horizon - year - 1)
            moves[year + 1 :, year] = np.cumsum(shares[year + 1 :, None] * loadings, axis=0)
        return RateRisk((moves**2).sum(axis=(1, 2)), moves[:, :, 0])

    def simulate(
        self, curve: Curve, normals: np.ndarray, longest_rate: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Yearly steps of second order, under the spot measure.

        A step moves the log of each deflated bond by a quadratic form in two normal numbers.
        The mean of its exponential has a closed form and is taken off, so that every deflated
        bond is exactly a martingale, which the usual frozen drift does not give.
        """
        count, horizon, _ = normals.shape
        forwards = np.tile(_log_forwards(curve, horizon + longest_rate)[:, None], (1, count))
        prices = np.empty((longest_rate, horizon + 1, count))
        for year in range(horizon + 1):
            prices[:, year] = np.exp(-np.cumsum(forwards[year : year + longest_rate], axis=0))
            if year < horizon:
                alive = forwards[year + 1 :]
                loadings = self._yearly_loadings(curve, year, len(alive))
                alive += _step(self._share(alive), loadings, normals[:, year])
        deflator = np.cumprod(np.vstack([np.ones(count), prices[0, :-1]]), axis=0)
        return deflator.T, prices.T

    @classmethod
    def fit(
        cls, curve: Curve, basket: pd.DataFrame, smile: pd.DataFrame, settings: CalibrationSettings
    ) -> Self:
        """The displacement from the slopes of the smiles, then the volatilities from the basket."""
        displacement = settings.ddlmm.displacement
        if displacement is None:
            displacement = _fitted_displacement(curve, pd.concat([basket, smile]))
        lowest = np.expm1(_log_forwards(curve, LAST_MATURITY).min())
        if lowest + displacement <= 0:
            raise InputError(
                f"The curve has a forward rate of {lowest:.2%}, and ddlmm allows none below "
                f"{-displacement:.2%}. Raise calibration.ddlmm.displacement."
            )
        swaptions, quoted = Swaptions.on(curve, basket), basket["normal_vol"].to_numpy()
        weights = 1e4 * np.sqrt(basket["weight"].to_numpy() / basket["weight"].sum())
        level = float(np.mean(quoted / (swaptions.forward + displacement)))
        flat = np.array([level, level, 0.0, 0.2, 1.0, 0.1])
        sizes = np.array([level, level, level, 1.0, 1.0, 1.0])

        def model(values: np.ndarray) -> Any:
            return cls(displacement, *values.tolist(), settings.ddlmm.correlation)  # type: ignore[call-arg]

        def errors(values: np.ndarray) -> np.ndarray:
            vols = swaptions.normal_vols(model(values).swaption_prices(swaptions))
            return np.append(weights * (vols - quoted), _RIDGE * (values - flat) / sizes)

        if level == 0:
            return model(flat)
        bounds = np.transpose(list(cls.BOUNDS.values())[1:])
        starts = [np.clip(flat * [1, 1, 1, pace, 1, 1], *bounds) for pace in (0.25, 3.0)]
        fits = (least_squares(errors, at, bounds=bounds, x_scale=sizes, ftol=1e-6) for at in starts)
        return model(min(fits, key=lambda result: result.cost).x)


def _step(shares: np.ndarray, loadings: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """[forward, scenario]: a year's change in log(1 + F)."""
    first, second = loadings.T[:, :, None]
    moves, curvature = loadings @ normals.T, shares * (1 - shares)
    # A bond's deflated log falls by v·z + z'Az / 2, where v and A are sums over its forwards.
    v1, v2 = (np.cumsum(shares * each, axis=0) for each in (first, second))
    a11, a12, a22 = (
        np.cumsum(curvature * each, axis=0) for each in (first**2, first * second, second**2)
    )
    determinant = (1 + a11) * (1 + a22) - a12**2
    quadratic = ((1 + a22) * v1**2 - 2 * a12 * v1 * v2 + (1 + a11) * v2**2) / determinant
    drift = np.diff((quadratic - np.log(determinant)) / 2, axis=0, prepend=0.0)
    return moves * (shares + curvature * moves / 2) + drift


def _fitted_displacement(curve: Curve, quotes: pd.DataFrame) -> float:
    """At the money, the normal volatility rises with the strike by vol / 2(S + displacement).

    A smile counts less as it bends more, since a slope then says less about it.
    """
    slopes = smile_slopes(quotes)
    if slopes.empty or not slopes["normal_vol"].any():
        notice(
            "swaptions: the basket has no smile to fit the displacement of ddlmm to, so it is "
            f"{DISPLACEMENT_WITHOUT_SMILE:g}. Add strikes, or set calibration.ddlmm.displacement."
        )
        return DISPLACEMENT_WITHOUT_SMILE
    forward = Swaptions.on(curve, slopes).forward
    candidates = np.geomspace(*Ddlmm.BOUNDS["displacement"], 2000)
    levels = np.maximum(forward + candidates[:, None], 1e-6)
    errors = slopes["normal_vol"].to_numpy() / (2 * levels) - slopes["slope"].to_numpy()
    trust = 1 / (slopes["bend"].to_numpy() ** 2 + _QUOTE_NOISE**2)
    return float(candidates[(np.hypot(errors, _SLOPE_NOISE) @ trust).argmin()])
