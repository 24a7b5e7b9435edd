"""Consumer prices and dividend yields."""

import numpy as np

from eurofund.scenarios.black_scholes import lognormal_martingale

# Round figures of our own: the share of a surprise that is left a year later.
INFLATION_PERSISTENCE = 0.5
DIVIDEND_PERSISTENCE = 0.7
DIVIDEND_CORRELATION = -0.6  # with equity: dividends are steadier than prices


def consumer_prices(inflation: float, volatility: float, normals: np.ndarray) -> np.ndarray:
    """[scenario, year]: the expected index, times a martingale that is independent of rates.

    Index-linked bonds are then free of arbitrage at today's breakeven rates, at every date.
    At each date the index varies as much as if yearly inflation were autoregressive, with
    surprises of this `volatility`.
    """
    years = np.arange(normals.shape[1] + 1)
    lasting = np.cumsum(INFLATION_PERSISTENCE ** years[:-1])
    return (1 + inflation) ** years * lognormal_martingale(volatility * lasting, normals)


def dividend_factors(volatility: float, of_equity: np.ndarray, own: np.ndarray) -> np.ndarray:
    """[scenario, year]: what multiplies today's yield. It is lognormal, and reverts to a mean of 1.

    It only splits the total return between income and gains, so it creates no arbitrage.
    """
    shocks = DIVIDEND_CORRELATION * of_equity + np.sqrt(1 - DIVIDEND_CORRELATION**2) * own
    logs, variance = np.zeros((shocks.shape[1] + 1, len(shocks))), np.zeros(shocks.shape[1] + 1)
    for year, shock in enumerate(shocks.T):
        logs[year + 1] = DIVIDEND_PERSISTENCE * logs[year] + volatility * shock
        variance[year + 1] = DIVIDEND_PERSISTENCE**2 * variance[year] + volatility**2
    return np.exp(logs.T - variance / 2)
