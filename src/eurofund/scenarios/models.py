"""The calibrated models of all markets, and how they are stored."""

import dataclasses
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from eurofund.scenarios.black_scholes import BlackScholes
from eurofund.scenarios.ddlmm import Ddlmm
from eurofund.scenarios.gaussian_rates import G2pp, HullWhite
from eurofund.scenarios.heston import Heston
from eurofund.scenarios.interfaces import EquityModel, RateModel

RATE_MODELS: dict[str, type[RateModel]] = {"hull_white": HullWhite, "g2pp": G2pp, "ddlmm": Ddlmm}
EQUITY_MODELS: dict[str, type[EquityModel]] = {"black_scholes": BlackScholes, "heston": Heston}


@dataclass(frozen=True)
class MarketModels:
    rates: RateModel
    equity: EquityModel
    property_volatility: float = 0.0
    currency_volatility: float = 0.0
    inflation: float = 0.0  # yearly
    rate_equity: float = 0.0  # correlations of yearly shocks
    rate_property: float = 0.0
    equity_property: float = 0.0
    inflation_volatility: float = 0.0
    dividend_volatility: float = 0.0

    def correlations(self) -> np.ndarray:
        """Of rates, equity and property."""
        return np.array(
            [
                [1.0, self.rate_equity, self.rate_property],
                [self.rate_equity, 1.0, self.equity_property],
                [self.rate_property, self.equity_property, 1.0],
            ]
        )

    def scaled(self, factor: float) -> Self:
        """With every volatility multiplied by `factor`. Zero gives the central scenario."""
        return dataclasses.replace(
            self,
            rates=self.rates.scaled(factor),
            equity=self.equity.scaled(factor),
            property_volatility=factor * self.property_volatility,
            currency_volatility=factor * self.currency_volatility,
            inflation_volatility=factor * self.inflation_volatility,
            dividend_volatility=factor * self.dividend_volatility,
        )

    def to_dict(self) -> dict[str, Any]:
        values = dataclasses.asdict(self)
        for market, known in (("rates", RATE_MODELS), ("equity", EQUITY_MODELS)):
            names = {model: name for name, model in known.items()}
            values[market] = {"model": names[type(getattr(self, market))], **values[market]}
        return values

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> Self:
        models: dict[str, Any] = {}
        for market, known in (("rates", RATE_MODELS), ("equity", EQUITY_MODELS)):
            fields = {k: tuple(v) if isinstance(v, list) else v for k, v in values[market].items()}
            models[market] = known[str(fields.pop("model"))](**fields)
        return cls(**(values | models))
