"""What stops a calibration, and what is reported about one."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from eurofund.errors import InputError
from eurofund.scenarios.models import RATE_MODELS, MarketModels
from eurofund.tables.problems import source_of

POOR_FIT = 0.15  # root mean square error, over the mean quote
_ON_BOUND = 1e-3  # relative to the bound, or to 0.01 for a bound of zero


def rmse(fit: pd.DataFrame, quoted: str) -> float:
    return float(np.sqrt(np.mean((fit["model_vol"] - fit[quoted]) ** 2)))


def check_swaption_unit(quotes: pd.DataFrame, source: str) -> None:
    """Normal volatilities are tens of basis points. Next to none is taken as meant."""
    median = quotes["normal_vol"].median()
    if median > 8:
        fault = "looks like basis points. Divide the quotes by 10,000"
    elif median > 0.025:
        fault = (
            "looks like a lognormal (Black) volatility, or a normal one in per cent. Multiply "
            "lognormal quotes by the forward rate plus their shift, or divide per cents by 100"
        )
    elif 2e-5 <= median < 5e-4:
        fault = "is about a hundred times too small. Multiply the quotes by 100"
    else:
        return
    raise InputError(
        f"{source}, column normal_vol: the median, {median:.4g}, {fault}: 0.007 is 70 bp."
    )


def check_equity_unit(quotes: pd.DataFrame) -> None:
    median = quotes["implied_vol"].median()
    if median > 1.5:
        fault = "looks like per cents. Divide the quotes by 100"
    elif 5e-4 <= median < 0.01:
        fault = "is about a hundred times too small. Multiply the quotes by 100"
    else:
        return
    raise InputError(
        f"{source_of(quotes)}, column implied_vol: the median, {median:.4g}, {fault}: 0.18 is 18%."
    )


def check_basket(basket: pd.DataFrame, rate_model: str, source: str) -> None:
    """Several strikes of one swaption say nothing more of the term structure, so count once."""
    points = len(basket.drop_duplicates(["expiry", "tenor"]))
    if points < (needed := RATE_MODELS[rate_model].FEWEST_QUOTES):
        raise InputError(
            f"{source}: the basket is too thin for {rate_model}, which needs quotes at {needed} "
            f"pairs of expiry and tenor and has {points}. Add quotes, widen calibration.expiries "
            "and calibration.tenors, or choose a simpler scenarios.rate_model."
        )


def _on_bounds(models: MarketModels) -> Iterator[str]:
    for market in ("rates", "equity"):
        model = getattr(models, market)
        for name, bounds in model.BOUNDS.items():
            values = np.atleast_1d(getattr(model, name))
            for side, bound in zip(("lower", "upper"), bounds, strict=True):
                near = _ON_BOUND * max(abs(bound), 0.01)
                if np.isfinite(bound) and (np.abs(values - bound) <= near).any():
                    yield (
                        f"In the model of {market}, {name} ends on its {side} bound, {bound:g}: "
                        "the quotes ask for more than the model can give, or do not settle it."
                    )


def fit_warnings(
    models: MarketModels, swaptions: pd.DataFrame, equity_options: pd.DataFrame
) -> tuple[str, ...]:
    told = list(_on_bounds(models))
    for fit, quoted, name in (
        (swaptions, "normal_vol", "swaptions"),
        (equity_options, "implied_vol", "equity options"),
    ):
        if fit[quoted].any() and (error := rmse(fit, quoted) / fit[quoted].mean()) > POOR_FIT:
            told.append(
                f"The model misses the {name} by {error:.0%} of their mean volatility. "
                "Look for a wrong quote, or choose another model."
            )
    return tuple(told)
