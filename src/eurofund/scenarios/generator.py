"""Risk-neutral scenarios from calibrated models."""

import numpy as np

from eurofund.market.curve import Curve
from eurofund.parameters.market import ScenarioSettings
from eurofund.scenarios.adjustments import adjusted
from eurofund.scenarios.black_scholes import lognormal_martingale
from eurofund.scenarios.income import consumer_prices, dividend_factors
from eurofund.scenarios.models import MarketModels
from eurofund.scenarios.sampling import draw_normals, minor_normals
from eurofund.scenarios.table import ScenarioTable
from eurofund.seeds import stream

# The normal numbers that every pair of models has, the most important first. They are the same
# whatever the models, so that two calibrations are compared on common random numbers.
_RATES, _EQUITY, _PROPERTY, _SLOPE, _CURRENCY, _INFLATION = _MAIN = range(6)


def unadjusted(
    models: MarketModels, curve: Curve, settings: ScenarioSettings, random: np.random.Generator
) -> ScenarioTable:
    """Each index is the cash account times a martingale, so it is free of arbitrage by design."""
    size = (settings.count, settings.horizon)
    main, batch = draw_normals(settings.sampling, (*size, len(_MAIN)), random)
    main[:, :, :_SLOPE] = main[:, :, :_SLOPE] @ np.linalg.cholesky(models.correlations()).T
    for_dividends, for_rates, for_equity = random.spawn(3)

    def completed(first: list[int], dimensions: int, source: np.random.Generator) -> np.ndarray:
        rest = minor_normals(settings.sampling, (*size, dimensions - len(first)), source)
        return np.concatenate([main[:, :, first], rest], axis=2)

    rate_normals = completed([_RATES, _SLOPE], models.rates.dimensions(), for_rates)
    deflator, prices = models.rates.simulate(curve, rate_normals, settings.longest_rate)
    equity = models.equity.simulate(completed([_EQUITY], models.equity.dimensions(), for_equity))
    buildings = lognormal_martingale(models.property_volatility, main[:, :, _PROPERTY])
    own = minor_normals(settings.sampling, (*size, 1), for_dividends)[:, :, 0]
    return ScenarioTable(
        curve=curve,
        deflator=deflator,
        equity=equity / deflator,
        property=buildings / deflator,
        inflation=consumer_prices(
            models.inflation, models.inflation_volatility, main[:, :, _INFLATION]
        ),
        zc=prices,
        breakeven=Curve.flat(models.inflation),
        batch=batch,
        currency=lognormal_martingale(models.currency_volatility, main[:, :, _CURRENCY]),
        dividend=dividend_factors(models.dividend_volatility, main[:, :, _EQUITY], own),
    )


def generate(
    models: MarketModels,
    curve: Curve,
    settings: ScenarioSettings | None = None,
    *,
    seed: int = 1,
    name: str = "scenarios",
) -> ScenarioTable:
    """Scenarios around `curve`. Another `name` gives independent ones from the same seed."""
    settings = settings or ScenarioSettings()
    return adjusted(unadjusted(models, curve, settings, stream(seed, name)), settings)[0]
