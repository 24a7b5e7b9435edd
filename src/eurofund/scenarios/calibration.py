"""From quotes and history to calibrated models, with the fit quote by quote."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eurofund.errors import InputError, notice
from eurofund.market.curve import Curve
from eurofund.market.history import observed, yearly_changes
from eurofund.market.swaptions import Swaptions, basket
from eurofund.parameters.market import CalibrationSettings
from eurofund.scenarios.models import EQUITY_MODELS, RATE_MODELS, MarketModels
from eurofund.tables.schema import Column, Schema

_INDEX_PAIRS = {
    "rate_equity": ["rate_10y", "equity"],
    "rate_property": ["rate_10y", "property"],
    "equity_property": ["equity", "property"],
}
_SMALLEST_EIGENVALUE = 1e-6

FIT = Schema(
    "fit",
    "Quotes beside the model's volatilities.",
    (Column("model_vol", "rate", "As the quote.", required=True, low=0, high=2),),
)


@dataclass(frozen=True)
class Calibration:
    models: MarketModels
    swaptions: pd.DataFrame  # the basket, with `model_vol`
    equity_options: pd.DataFrame  # likewise

    def metrics(self) -> dict[str, float]:
        def rmse(fit: pd.DataFrame, quoted: str) -> float:
            return float(np.sqrt(np.mean((fit["model_vol"] - fit[quoted]) ** 2)))

        return {
            "swaption_rmse_bp": 1e4 * rmse(self.swaptions, "normal_vol"),
            "equity_rmse": rmse(self.equity_options, "implied_vol"),
        }


def _from_history(history: pd.DataFrame, settings: CalibrationSettings) -> dict[str, float]:
    """Each figure that options do not give: the parameter where it is set, else an estimate."""
    changes = yearly_changes(history)
    figures = {"currency_volatility": settings.currency_volatility}
    volatility, inflation = settings.property_volatility, settings.inflation
    if volatility is None:
        seen = observed(changes, ["property"], "calibration.property_volatility")
        volatility = seen["property"].std()
    if inflation is None:
        inflation = np.expm1(
            observed(changes, ["inflation"], "calibration.inflation").mean().iloc[0]
        )
    figures |= {"property_volatility": float(volatility), "inflation": float(inflation)}
    for name, indices in _INDEX_PAIRS.items():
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
    found = ", ".join(f"{name} {getattr(models, name):.2f}" for name in _INDEX_PAIRS)
    if any(getattr(settings.correlations, name) is not None for name in _INDEX_PAIRS):
        raise InputError(
            f"calibration.correlations: the matrix is not positive definite ({found}). "
            "Bring the correlations nearer to zero."
        )
    # Estimates over different periods need not be consistent with each other.
    shrink = (1 - _SMALLEST_EIGENVALUE) / (1 - smallest)
    notice(f"history: the correlations ({found}) are inconsistent, and scaled by {shrink:.3f}.")
    return dataclasses.replace(
        models, **{name: shrink * getattr(models, name) for name in _INDEX_PAIRS}
    )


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
    rates = RATE_MODELS[rate_model].fit(curve, rate_basket)
    instruments = Swaptions.on(curve, rate_basket)
    rate_basket["model_vol"] = instruments.normal_vols(rates.swaption_prices(instruments))

    equity_class = EQUITY_MODELS[equity_model]
    equity_basket = equity_class.basket(equity_options)
    risk = rates.rate_risk(int(np.ceil(equity_basket["maturity"].max())))
    figures = _from_history(history, settings)
    first_fit = equity_class.fit(equity_basket, risk, figures["rate_equity"])
    models = _with_valid_correlations(MarketModels(rates, first_fit, **figures), settings)
    if models.rate_equity != figures["rate_equity"]:
        refitted = equity_class.fit(equity_basket, risk, models.rate_equity)
        models = dataclasses.replace(models, equity=refitted)
    equity_basket["model_vol"] = models.equity.implied_vols(equity_basket, risk, models.rate_equity)
    return Calibration(models, rate_basket, equity_basket)
