"""Risk-neutral scenarios from calibrated models."""

import numpy as np

from eurofund.market.curve import Curve
from eurofund.parameters.market import ScenarioSettings
from eurofund.scenarios.black_scholes import lognormal_martingale
from eurofund.scenarios.models import MarketModels
from eurofund.scenarios.sampling import draw_normals
from eurofund.scenarios.table import ScenarioTable
from eurofund.seeds import stream


def generate(
    models: MarketModels,
    curve: Curve,
    settings: ScenarioSettings | None = None,
    *,
    seed: int = 1,
    name: str = "scenarios",
) -> ScenarioTable:
    """Scenarios around `curve`. Another `name` gives independent ones from the same seed.

    Each index is the cash account times a martingale, so it is free of arbitrage by design.
    """
    settings = settings or ScenarioSettings()
    more = [models.rates.dimensions() - 1, models.equity.dimensions() - 1]
    shape = (settings.count, settings.horizon, 3 + sum(more) + 1)
    normals, batch = draw_normals(settings.sampling, shape, stream(seed, name))
    main, of_rates, of_equity, of_currency = np.split(normals, np.cumsum([3, *more]), axis=2)
    shocks = main @ np.linalg.cholesky(models.correlations()).T

    rate_normals = np.concatenate([shocks[:, :, :1], of_rates], axis=2)
    deflator, prices = models.rates.simulate(curve, rate_normals, settings.longest_rate)
    equity = models.equity.simulate(np.concatenate([shocks[:, :, 1:2], of_equity], axis=2))
    buildings = lognormal_martingale(models.property_volatility, shocks[:, :, 2])
    inflation = (1 + models.inflation) ** np.arange(settings.horizon + 1)
    return ScenarioTable(
        curve=curve,
        deflator=deflator,
        equity=equity / deflator,
        property=buildings / deflator,
        inflation=np.tile(inflation, (settings.count, 1)),
        zc=prices,
        breakeven=Curve.flat(models.inflation),
        batch=batch,
        currency=lognormal_martingale(models.currency_volatility, of_currency[:, :, 0]),
    )
