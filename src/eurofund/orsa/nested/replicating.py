"""Instruments for a replicating portfolio, priced in a year by closed formulas.

Options keep the volatilities that the risk-neutral table shows today, as the fund's own
valuations do. Strikes are set around today's forwards.
"""

import numpy as np
import pandas as pd

from eurofund.market.options import bachelier_call, black_call
from eurofund.orsa.nested.one_year import OneYear
from eurofund.scenarios.table import ScenarioTable

# Terms are in years, counted from the end of the first.
MATURITIES = (1, 2, 3, 5, 7, 10, 15, 20, 30)
CREDIT_MATURITIES = (2, 5, 10, 20)
PUT_MATURITIES = (0, 1, 3, 10)
PUT_STRIKES = (0.6, 0.7, 0.8, 0.9, 1.0, 1.2)  # of the forward
SWAPTION_EXPIRIES = (0, 1, 5, 10)
SWAPTION_TENORS = (1, 5, 10, 20)
SWAPTION_SPREADS = (-0.02, -0.01, 0.0, 0.01, 0.02)  # over the forward swap rate


def _swap(
    table: ScenarioTable, year: int, expiry: int, tenor: int
) -> tuple[np.ndarray, np.ndarray]:
    """By scenario, the forward swap rate and the annuity."""
    prices = np.array([table.price(expiry + term)[:, year] for term in range(tenor + 1)])
    annuity = prices[1:].sum(axis=0)
    return (prices[0] - prices[-1]) / annuity, annuity


def _bonds(paths: ScenarioTable) -> dict[str, np.ndarray]:
    prices = {f"zero-coupon bond, {term}y": paths.price(term)[:, 1] for term in MATURITIES}
    for issuer in ("government", "corporate"):
        change = getattr(paths, f"{issuer}_spread")[:, 1]
        for term in CREDIT_MATURITIES:
            price = paths.price(term)[:, 1] * np.exp(-term * change)
            prices[f"{issuer} zero-coupon bond, {term}y"] = price
    return prices


def _indices(year: OneYear, paths: ScenarioTable) -> dict[str, np.ndarray]:
    prices, inner = {}, year.inner
    for name in ("equity", "property"):
        index = prices[f"{name} index"] = getattr(paths, name)[:, 1]
        for term in (term for term in PUT_MATURITIES if term <= inner.horizon()):
            deviation = np.log(getattr(inner, name)[:, term]).std()
            for share in PUT_STRIKES:
                strike = share / year.basic.discount(1 + term) * paths.price(term)[:, 1]
                put = index * (black_call(strike / index, deviation) - 1) + strike
                prices[f"{name} put, {term}y, at {share:.0%}"] = put
    return prices


def _swaptions(year: OneYear, paths: ScenarioTable) -> dict[str, np.ndarray]:
    prices, inner = {}, year.inner
    for expiry in (expiry for expiry in SWAPTION_EXPIRIES if expiry <= inner.horizon()):
        for tenor in SWAPTION_TENORS:
            deviation = _swap(inner, expiry, 0, tenor)[0].std()
            rate, annuity = _swap(paths, 1, expiry, tenor)
            forward = _swap(paths, 0, 1 + expiry, tenor)[0]
            for spread in SWAPTION_SPREADS:
                # Out of the money: receivers below the forward, payers from it up.
                kind, side = ("receiver", -1) if spread < 0 else ("payer", 1)
                price = annuity * bachelier_call(side * (forward + spread - rate), deviation)
                prices[f"{kind} swaption, {expiry}y into {tenor}y, at {spread:+.0%}"] = price
    return prices


def instrument_prices(year: OneYear, factors: np.ndarray) -> pd.DataFrame:
    """[scenario, instrument]: what one unit is worth in a year. The first is a euro of cash."""
    paths = year.paths(factors)
    cash = {"cash": np.ones(len(factors))}
    return pd.DataFrame(cash | _bonds(paths) | _indices(year, paths) | _swaptions(year, paths))
