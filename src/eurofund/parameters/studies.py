"""Settings of the real-world generator and of the calibration study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from eurofund.parameters.market import EquityModelName, RateModelName
from eurofund.parameters.section import Rate, Section, Share, Volatility

RateVolatility = Annotated[float, Field(ge=0, le=0.05)]
Reverting = Literal["rate_level", "rate_slope", "government_spread", "corporate_spread"]


class RealWorldVolatilities(Section):
    """Of yearly changes; null takes the estimate from `history`."""

    equity: Volatility | None = Field(None, description="Of the index's logarithm.")
    property: Volatility | None = Field(None, description="Of the index's logarithm.")
    rate_level: RateVolatility | None = Field(None, description="Of the ten-year rate.")
    rate_slope: RateVolatility | None = Field(
        None, description="Of the ten-year rate less the one-year rate."
    )
    government_spread: RateVolatility | None = Field(None, description="Of the spread.")
    corporate_spread: Volatility | None = Field(None, description="Of the spread's logarithm.")


class RealWorldSettings(Section):
    equity_premium: Rate = Field(0.04, description="Expected yearly total return above cash.")
    property_premium: Rate = Field(0.025, description="Expected yearly total return above cash.")
    term_premium: float = Field(
        0.0,
        ge=-0.05,
        le=0.05,
        description="How far expected rates lie below today's forwards, from `target_year` on.",
    )
    target_curve: dict[Annotated[int, Field(ge=1, le=100)], Rate] = Field(
        {},
        description="Rates expected in `target_year`, by maturity, as in `{1: 0.02, 10: 0.03}`. "
        "It replaces `term_premium`.",
    )
    target_year: int = Field(
        5, ge=1, le=100, description="Expected rates move to their target evenly until then."
    )
    volatilities: RealWorldVolatilities = RealWorldVolatilities()
    mean_reversion: dict[Reverting, Share] = Field(
        {},
        description="Share of a surprise that fades each year, for `rate_level`, `rate_slope`, "
        "`government_spread` or `corporate_spread`. One left out is estimated from `history`.",
    )

    @model_validator(mode="after")
    def _one_target(self) -> Self:
        if self.target_curve and self.term_premium:
            raise ValueError("give term_premium or target_curve, not both")
        return self


class Grid(Section):
    expiries: tuple[float, float] = Field(description="The shortest and the longest, in years.")
    tenors: tuple[float, float] = Field(description="The shortest and the longest, in years.")


class CalibrationStudySettings(Section):
    crosses: tuple[Annotated[int, Field(ge=1, le=30)], ...] = Field(
        (5, 10),
        description="Each is a basket: the swaptions with this expiry or this tenor, the other "
        "being at most ten years (or this number).",
    )
    grids: tuple[Grid, ...] = Field(
        (Grid(expiries=(1, 10), tenors=(1, 10)), Grid(expiries=(10, 30), tenors=(10, 30))),
        description="Each is a basket: the swaptions within these `expiries` and `tenors`.",
    )
    averages: tuple[Annotated[int, Field(ge=1, le=120)], ...] = Field(
        (3, 12), description="Quotes are averaged over each of these numbers of calendar months."
    )
    rate_models: tuple[RateModelName, ...] = Field(
        ("hull_white", "g2pp", "ddlmm"), description="Each is tried in place of the closing's."
    )
    equity_models: tuple[EquityModelName, ...] = Field(
        ("black_scholes", "heston"), description="Each is tried in place of the closing's."
    )
