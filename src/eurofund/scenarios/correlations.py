"""The correlations between markets that a table shows, and their tests."""

from collections.abc import Iterator, Mapping

import numpy as np

from eurofund.scenarios.interfaces import SHOCK_MATURITY
from eurofund.scenarios.models import MarketModels
from eurofund.scenarios.table import ScenarioTable
from eurofund.scenarios.verdicts import Trial, prudent_error
from eurofund.seeds import stream

PAIRS = (("rate", "equity"), ("rate", "property"), ("equity", "property"))
STATED_TOLERANCE = 0.15  # how far a table that we did not make may be from a stated correlation
_PROBES = 1024  # paths
_PROBE_ERROR = 0.04  # relative: their noise, and the terms of higher order


def _standardised(moves: np.ndarray) -> np.ndarray | None:
    spread = moves.std(axis=0)
    return (moves - moves.mean(axis=0)) / spread if spread.min() > 1e-9 else None


def _rate_moves(deflator: np.ndarray, prices: np.ndarray) -> np.ndarray:
    before = (deflator * prices[:, :, SHOCK_MATURITY - 1])[:, :-1]
    return np.log(before / (deflator * prices[:, :, SHOCK_MATURITY - 2])[:, 1:])


def shock_products(table: ScenarioTable) -> dict[str, np.ndarray]:
    """By pair of markets, [scenario, year]: products of standardised yearly surprises.

    Their mean is the correlation. A market with no surprise is left out.
    """
    deflated = {"equity": table.equity, "property": table.property}
    moves = {name: np.diff(np.log(table.deflator * index)) for name, index in deflated.items()}
    if table.longest_rate() >= SHOCK_MATURITY:
        moves["rate"] = _rate_moves(table.deflator, table.zc)
    shocks = {name: z for name, move in moves.items() if (z := _standardised(move)) is not None}
    return {f"{a}_{b}": shocks[a] * shocks[b] for a, b in PAIRS if a in shocks and b in shocks}


def _kept_shares(table: ScenarioTable, models: MarketModels) -> dict[str, float]:
    """The correlation of each market's surprise with its own driver: below 1 if volatility moves.

    It is measured on other paths of that model alone.
    """
    random, kept = stream(0, "correlation_probes"), {}
    for market, model in (("rate", models.rates), ("equity", models.equity)):
        if model.PRICING_ERROR:
            normals = random.standard_normal((_PROBES, table.horizon(), model.dimensions()))
            if market == "rate":
                moves = _rate_moves(*models.rates.simulate(table.curve, normals, SHOCK_MATURITY))
            else:
                moves = np.diff(np.log(models.equity.simulate(normals)))
            if (shocks := _standardised(moves)) is not None:
                kept[market] = np.corrcoef(shocks.ravel(), normals[:, :, 0].ravel())[0, 1]
    return kept


def correlation_tests(
    table: ScenarioTable, models: MarketModels | None, stated: Mapping[str, float | None]
) -> Iterator[Trial]:
    kept = _kept_shares(table, models) if models else {}
    for pair, products in shock_products(table).items():
        expected = getattr(models, pair) if models else stated.get(pair)
        if expected is None:
            continue
        markets = pair.split("_")
        allowance = 2 / len(table) + (0.0 if models else STATED_TOLERANCE)
        error = (1 - expected**2) / np.sqrt(products.size / 2)  # an antithetic pair counts once
        if shares := [kept[market] for market in markets if market in kept]:
            expected *= np.prod(shares)
            allowance += _PROBE_ERROR * abs(expected)
            error = max(error, prudent_error(products.mean(axis=1), table.batch))
        subject = " and ".join(markets)
        yield Trial("correlation", subject, 0, products.mean(), expected, error, allowance)
