"""A proxy's quantile, corrected by the law of its error (Vedani 2016, sections 3.3 and 3.4.2).

Given the proxy's value, the error is taken as normal. Its mean, and the logarithm of its variance,
are polynomials of that value, learnt from a few full valuations.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from eurofund.orsa.nested.capital import ValueAtRisk
from eurofund.orsa.nested.search import Valuer
from eurofund.orsa.regression import fit_polynomial

# Less the mean logarithm of a squared standard normal. Without it, variances come out 72% too low.
_LOG_SQUARE_BIAS = np.euler_gamma + np.log(2)


@dataclass(frozen=True)
class Corrected:
    scr: float  # the larger of the plain and corrected figures
    corrected_scr: float
    valuations: int
    normality: float  # Kolmogorov and Smirnov's p-value for the standardised errors


def spread_out(values: np.ndarray, count: int) -> np.ndarray:
    """The positions of `count` values, as evenly spaced over their range as they allow."""
    order, count = np.argsort(values, kind="stable"), min(count, len(values))
    steps = np.arange(count)
    nearest = np.searchsorted(values[order], np.linspace(values.min(), values.max(), count))
    skipped = np.minimum(np.maximum.accumulate(nearest - steps), len(values) - count)
    return order[steps + skipped]


def metamodel(proxy: np.ndarray, value: Valuer, risk: ValueAtRisk, count: int) -> Corrected:
    """From the proxy's values in every outer scenario, and full ones in `count` of them."""
    from scipy.stats import kstest  # slow to import

    chosen = spread_out(proxy, count)
    at, errors = proxy[chosen, None], value(chosen) - proxy[chosen]
    mean = fit_polynomial(at, errors, degree=4)
    rounding = 1e-12 * max(np.abs(proxy).max(), 1.0)
    surprises = errors - mean(at)
    log_variance = fit_polynomial(at, np.log(surprises**2 + rounding**2), degree=2)
    centres = proxy + mean(proxy[:, None])
    deviations = np.exp((log_variance(proxy[:, None]) + _LOG_SQUARE_BIAS) / 2)

    # Half a rank less, so that an error of zero gives the proxy's own order statistic.
    wanted, reach = risk.tail_size(len(proxy)) - 0.5, 10 * deviations.max()
    quantile = brentq(
        lambda level: ndtr((level - centres) / deviations).sum() - wanted,
        centres.min() - reach,
        centres.max() + reach,
        maxiter=500,
    )
    corrected = risk.loss(quantile)
    normality = float(kstest(surprises / deviations[chosen], "norm").pvalue)
    return Corrected(max(corrected, risk.scr(proxy)), corrected, len(chosen), normality)
