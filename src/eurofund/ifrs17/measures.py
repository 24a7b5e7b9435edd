"""From simulated present values to a Risk Adjustment: a risk measure, less the mean."""

import numpy as np
from scipy.special import ndtri, stdtrit

_RESAMPLES = 200


def adjustment(values: np.ndarray, confidence: float, measure: str) -> np.ndarray:
    """Over the paths of axis 0. It is never negative, as a skewed law's quantile could make it."""
    result = np.quantile(values, confidence, axis=0, method="inverted_cdf")
    if measure == "tail_value_at_risk":
        result = result + np.maximum(values - result, 0).mean(axis=0) / (1 - confidence)
    return np.maximum(result - values.mean(axis=0), 0.0)


def sampling_error(
    values: np.ndarray, confidence: float, measure: str, random: np.random.Generator
) -> float:
    """Half-width at 95% of `adjustment`, by the bootstrap."""
    resampled = random.choice(values, (len(values), _RESAMPLES))
    return float(ndtri(0.975) * adjustment(resampled, confidence, measure).std(ddof=1))


def implied_confidence(values: np.ndarray, amount: float) -> float:
    """The share of paths that the mean and this amount cover."""
    return float(np.mean(values <= values.mean() + amount))


def contributions(values: np.ndarray) -> np.ndarray:
    """[group], from [path, group]: shares of the total's variance, by Euler's principle."""
    centred = values - values.mean(axis=0)
    covariances = centred.sum(axis=1) @ centred
    return covariances / (covariances.sum() or 1.0)


def spread_ratio(values: np.ndarray, reference: np.ndarray) -> tuple[float, float]:
    """Of the standard deviations on the same paths; and its half-width, by the jackknife."""
    count = len(values)
    if not reference.std():
        return 1.0, 0.0

    def without_each(series: np.ndarray) -> np.ndarray:
        squares = (series - series.mean()) ** 2
        return np.maximum(squares.sum() - squares * count / (count - 1), 1e-12 * squares.sum())

    ratios = np.sqrt(without_each(values) / without_each(reference))
    error = np.sqrt(count - 1) * ratios.std()
    return float(values.std() / reference.std()), float(stdtrit(count - 1, 0.975) * error)
