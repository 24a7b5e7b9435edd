"""From quotes and history to calibrated models, with the fit quote by quote."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eurofund.errors import InputError, notice
from eurofund.market.curve import Curve
from eurofund.market.history import observed, yearly_changes
from eurofund.market.swaptions import Swaptions, basket, smile
from eurofund.parameters.market import CalibrationSettings
from eurofund.scenarios.diagnostics import (
    check_basket,
    check_equity_unit,
    check_swaption_unit,
    fit_warnings,
    rmse,
)
from eurofund.scenarios.income import INFLATION_PERSISTENCE
from eurofund.scenarios.interfaces import RateModel
from eurofund.scenarios.models import EQUITY_MODELS, RATE_MODELS, MarketModels
from eurofund.tables.problems import source_of
from eurofund.tables.schema import Column, Schema

INDEX_PAIRS = {
    "rate_equity": ["rate_10y", "equity"],
    "rate_property": ["rate_10y", "property"],
    "equity_property": ["equity", "property"],
}
_SMALLEST_EIGENVALUE = 1e-6

FIT = Schema(
    "fit",
    "Quotes beside the model's volatilities.",
    (Column("model_vol", "rate", "As the quote.", required=True, low=0, high=2),),
    may_be_empty=True,
)


@dataclass(frozen=True)
class Calibration:
    models: MarketModels
    swaptions: pd.DataFrame  # the basket, with `model_vol`
    equity_options: pd.DataFrame  # likewise
    smile: pd.DataFrame  # likewise: other strikes at the basket's expiries and tenors
    warnings: tuple[str, ...]  # parameters on their bounds, and poor fits

    def metrics(self) -> dict[str, float]:
        figures = {
            "swaption_rmse_bp": 1e4 * rmse(self.swaptions, "normal_vol"),
            "equity_rmse": rmse(self.equity_options, "implied_vol"),
        }
        if not self.smile.empty:
            figures["smile_rmse_bp"] = 1e4 * rmse(self.smile, "normal_vol")
        return figures


def _from_history(history: pd.DataFrame, settings: CalibrationSettings) -> dict[str, float]:
    """Each figure that options do not give: the parameter where it is set, else an estimate."""
    changes = yearly_changes(history)
    figures = {
        "currency_volatility": settings.currency_volatility,
        "dividend_volatility": settings.dividend_volatility,
    }
    surprise = settings.inflation_volatility
    if surprise is None:
        seen = observed(changes, ["inflation"], "calibration.inflation_volatility")
        surprise = seen["inflation"].std() * np.sqrt(1 - INFLATION_PERSISTENCE**2)
    figures["inflation_volatility"] = float(surprise)
    volatility, inflation = settings.property_volatility, settings.inflation
    if volatility is None:
        seen = observed(changes, ["property"], "calibration.property_volatility")
        volatility = seen["property"].std()
    if inflation is None:
        inflation = np.expm1(
            observed(changes, ["inflation"], "calibration.inflation").mean().iloc[0]
        )
    figures |= {"property_volatility": float(volatility), "inflation": float(inflation)}
    for name, indices in INDEX_PAIRS.items():
        value = getattr(settings.correlations, name)
        if value is None:
            seen = observed(changes, indices, f"calibration.correlations.{name}")
            value = seen.corr().iloc[0, 1] if (seen.std() > 1e-12).all() else 0.0
        figures[name] = float(value)
    return figures


def _with_valid_correlations(models: MarketModels, settings: CalibrationSettings) -> MarketModels:
    smallest = np.linalg.eigvalsh(models.correlations())[0]
    if smallest >= _SMALLEST_EIGENVALUE:
        return models
    found = ", ".join(f"{name} {getattr(models, name):.2f}" for name in INDEX_PAIRS)
    if any(getattr(settings.correlations, name) is not None for name in INDEX_PAIRS):
        raise InputError(
            f"calibration.correlations: the matrix is not positive definite ({found}). "
            "Bring the correlations nearer to zero."
        )
    # Estimates over different periods need not be consistent with each other.
    shrink = (1 - _SMALLEST_EIGENVALUE) / (1 - smallest)
    notice(f"history: the correlations ({found}) are inconsistent, and scaled by {shrink:.3f}.")
    return dataclasses.replace(
        models, **{name: shrink * getattr(models, name) for name in INDEX_PAIRS}
    )


def priced(rates: RateModel, curve: Curve, quotes: pd.DataFrame) -> pd.DataFrame:
    """The swaption quotes, with the `model_vol` of each."""
    if quotes.empty:
        return quotes.assign(model_vol=0.0)
    swaptions = Swaptions.on(curve, quotes)
    return quotes.assign(model_vol=swaptions.normal_vols(rates.swaption_prices(swaptions)))


def calibrate(
    curve: Curve,
    swaptions: pd.DataFrame,
    equity_options: pd.DataFrame,
    history: pd.DataFrame,
    settings: CalibrationSettings | None = None,
    *,
    rate_model: str = "g2pp",
    equity_model: str = "black_scholes",
) -> Calibration:
    """Fit the models on `curve`, which is the one without the volatility adjustment."""
    settings = settings or CalibrationSettings()
    rate_basket = basket(swaptions, settings)
    check_swaption_unit(rate_basket, source_of(swaptions))
    check_basket(rate_basket, rate_model, source_of(swaptions))
    check_equity_unit(equity_options)
    strikes = smile(swaptions, rate_basket, settings.smile_width)
    rates = RATE_MODELS[rate_model].fit(curve, rate_basket, strikes, settings)
    rate_basket = priced(rates, curve, rate_basket)

    equity_class = EQUITY_MODELS[equity_model]
    equity_basket = equity_class.basket(equity_options)
    risk = rates.rate_risk(curve, int(np.ceil(equity_basket["maturity"].max())))
    figures = _from_history(history, settings)
    first_fit = equity_class.fit(equity_basket, risk, figures["rate_equity"])
    models = _with_valid_correlations(MarketModels(rates, first_fit, **figures), settings)
    if models.rate_equity != figures["rate_equity"]:
        refitted = equity_class.fit(equity_basket, risk, models.rate_equity)
        models = dataclasses.replace(models, equity=refitted)
    equity_basket["model_vol"] = models.equity.implied_vols(equity_basket, risk, models.rate_equity)
    warnings = fit_warnings(models, rate_basket, equity_basket)
    return Calibration(models, rate_basket, equity_basket, priced(rates, curve, strikes), warnings)
