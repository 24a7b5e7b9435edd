"""Three proxies of the value in a year, each for the same budget of paths (Vedani 2016, 3.1)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from eurofund.orsa.nested.one_year import OneYear
from eurofund.orsa.nested.replicating import instrument_prices
from eurofund.orsa.regression import fit_polynomial, select_columns
from eurofund.scenarios.real_world import FACTORS

METHODS = {"lsmc": "noisy", "curve_fitting": "exact", "replicating": "noisy"}  # and their points
_POINTS_PER_EFFECT = 4  # at least
_MOST_EFFECTS = 1000
_MOST_INSTRUMENTS = 60
# Of an instrument's variance, one point may make up this share, or that of so many points.
_LARGEST_SHARE, _FEW_POINTS = 0.1, 25
_CHUNK = 4096  # scenarios priced at once


@dataclass(frozen=True)
class Fitted:
    values: np.ndarray  # at the scenarios asked for
    terms: pd.DataFrame  # `term` and `coefficient`, in their order of entry
    cross_validated_error: float
    paths: int


def denoised(points: pd.DataFrame, degree: int) -> np.ndarray:
    """The points' values, less the error that those of one part of the inner table share.

    The parts make up the table, so their errors add up to zero in every scenario. Each is taken
    to be linear in the factors, or constant where points are few.
    """
    factors, values = points[list(FACTORS)].to_numpy(), points["value"].to_numpy()
    parts = points["part"].max() + 1
    most = min(len(values) / _POINTS_PER_EFFECT, _MOST_EFFECTS)
    if not 1 < parts <= most:
        return values
    effects, cleaned = (np.eye(parts) - 1 / parts)[points["part"]], values
    if parts * (1 + len(FACTORS)) <= most:
        effects = np.hstack([effects, *(effects * factor[:, None] for factor in factors.T)])
    for _ in range(2):  # the second choice of terms is made with less noise
        terms = fit_polynomial(factors, cleaned, degree=degree).terms(factors)
        coefficients = np.linalg.lstsq(np.hstack([terms, effects]), values)[0]
        cleaned = values - effects @ coefficients[terms.shape[1] :]
    return cleaned


def _portfolio(prices: pd.DataFrame, values: np.ndarray) -> tuple[list[str], np.ndarray, float]:
    """The instruments held, their units, and the cross-validated error.

    An option that only a few points bring to life is left out: it would be bought in bulk to fit
    their noise.
    """
    squares = (prices - prices.mean()) ** 2
    largest = max(_LARGEST_SHARE, _FEW_POINTS / len(prices))
    usable = prices.loc[:, (prices.std() > 1e-9) & (squares.max() < largest * squares.sum())]
    centre, scale = np.append(0.0, usable.mean()), np.append(1.0, usable.std())
    prices = prices[[prices.columns[0], *usable.columns]]
    found = select_columns((prices.to_numpy() - centre) / scale, values, most=_MOST_INSTRUMENTS)
    units = found.coefficients / scale[found.columns]
    units[0] -= units @ centre[found.columns]
    return list(prices.columns[found.columns]), units, found.cross_validated_error


def fit_proxy(
    year: OneYear, method: str, points: pd.DataFrame, scenarios: np.ndarray, degree: int
) -> Fitted:
    """Fit to one design's `points`, and give the values at the factors `scenarios`."""
    points = points[points["kind"] == METHODS[method]]
    factors, values = points[list(FACTORS)].to_numpy(), denoised(points, degree)
    chunks = np.split(scenarios, range(_CHUNK, len(scenarios), _CHUNK))
    if method == "replicating":
        names, coefficients, error = _portfolio(instrument_prices(year, factors), values)
        fitted = [instrument_prices(year, each)[names].to_numpy() @ coefficients for each in chunks]
    else:
        proxy = fit_polynomial(factors, values, degree=degree)
        names, error = proxy.labels(FACTORS), proxy.cross_validated_error
        coefficients, fitted = proxy.coefficients, [proxy(each) for each in chunks]
    terms = pd.DataFrame({"term": names, "coefficient": coefficients})
    return Fitted(np.concatenate(fitted), terms, error, int(points["paths"].sum()))
