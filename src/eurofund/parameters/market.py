"""Settings of the curve, the calibration and the scenario generator."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from eurofund.parameters.section import Rate, Section, Volatility

Correlation = Annotated[float, Field(ge=-1, le=1)]
RateModelName = Literal["hull_white", "g2pp", "ddlmm"]
EquityModelName = Literal["black_scholes", "heston"]


class CurveSettings(Section):
    """EIOPA's workbook carries its own figures: only the first key applies to it."""

    volatility_adjustment: bool = Field(True, description="Value on the adjusted curve.")
    adjustment: float = Field(
        0.0, ge=-0.02, le=0.02, description="The adjustment, where the curve table has none."
    )
    ultimate_forward_rate: Rate = Field(0.033, description="The rate that forwards converge to.")
    last_liquid_point: int = Field(
        20, ge=1, le=100, description="Longer swap rates are left out of the fit, in years."
    )
    credit_risk_adjustment: float = Field(
        0.001, ge=0, le=0.01, description="Taken off swap rates; spot rates are already net of it."
    )
    alpha: float | None = Field(
        None, gt=0, le=1, description="Speed of convergence; null applies EIOPA's rule."
    )


class Correlations(Section):
    """Between yearly shocks; null takes the estimate from `history`."""

    rate_equity: Correlation | None = Field(None, description="Ten-year rate and equity.")
    rate_property: Correlation | None = Field(None, description="Ten-year rate and property.")
    equity_property: Correlation | None = Field(None, description="Equity and property.")


class DdlmmSettings(Section):
    displacement: float | None = Field(
        None, gt=0, le=1, description="Rates stay above its opposite; null fits it to the smile."
    )
    correlation: Correlation = Field(
        0.6, description="Between the nearest and the most distant forward rates."
    )


class CalibrationSettings(Section):
    expiries: tuple[float, ...] = Field(
        (1, 2, 3, 5, 7, 10, 15, 20, 25, 30),
        description="Swaption expiries fitted, unless the quotes have a `weight`.",
    )
    tenors: tuple[float, ...] = Field(
        (1, 2, 3, 5, 7, 10, 15, 20, 25, 30),
        description="Swaption tenors fitted, unless the quotes have a `weight`.",
    )
    smile_width: float = Field(
        0.02, ge=0, le=0.2, description="The smile holds strikes this near the forward swap rate."
    )
    ddlmm: DdlmmSettings = DdlmmSettings()
    property_volatility: Volatility | None = Field(
        None, description="Null takes the estimate from `history`."
    )
    currency_volatility: Volatility = Field(
        0.09, description="Of foreign currencies, as one basket against the euro."
    )
    inflation: Rate | None = Field(
        0.02, description="Expected yearly inflation; null takes the mean of `history`."
    )
    inflation_volatility: float | None = Field(
        0.01,
        ge=0,
        le=0.1,
        description="Of yearly inflation; null takes the estimate from `history`.",
    )
    dividend_volatility: Volatility = Field(
        0.15, description="Of the logarithm of equities' income yield."
    )
    correlations: Correlations = Correlations()


class ScenarioSettings(Section):
    count: int = Field(2048, ge=2, le=1_000_000, description="Random scenarios.")
    horizon: int = Field(50, ge=1, le=100, description="Years projected.")
    longest_rate: int = Field(30, ge=1, le=100, description="The last `zc_` column, in years.")
    rate_model: RateModelName = Field("g2pp", description="Interest-rate model.")
    equity_model: EquityModelName = Field("black_scholes", description="Equity model.")
    sampling: Literal["sobol", "sobol_bridge", "sobol_antithetic", "antithetic", "plain"] = Field(
        "sobol", description="How the random numbers are drawn; `sobol` leaves the least noise."
    )
    moment_matching: bool = Field(
        False, description="Rescale each series so that its mean deflated value is today's price."
    )
    rate_floor: float | None = Field(
        None, ge=-0.5, le=0.05, description="The lowest zero-coupon rate; null sets none."
    )
    rate_cap: float | None = Field(
        None, ge=0, le=2, description="The highest zero-coupon rate; null sets none."
    )
    on_failed_test: Literal["stop", "warn"] = Field(
        "stop", description="What a failed validation test does."
    )

    @model_validator(mode="after")
    def _floor_below_cap(self) -> Self:
        floor, cap = self.rate_floor, self.rate_cap
        if floor is not None and cap is not None and floor >= cap:
            raise ValueError("rate_floor must be below rate_cap")
        return self
