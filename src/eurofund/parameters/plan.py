"""Settings of the business plan and of monitoring."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from eurofund.parameters.section import Section, Share

Amount = Annotated[float, Field(ge=0)]
Ratio = Annotated[float, Field(ge=0, le=10)]
PriceMove = Annotated[float, Field(gt=-1, le=2)]
RateMove = Annotated[float, Field(ge=-0.1, le=0.1)]
Method = Literal["lsmc", "curve_fitting"]
MonitoredFactor = Literal[
    "equity",
    "property",
    "rate_level",
    "rate_slope",
    "rate_long_slope",
    "government_spread",
    "corporate_spread",
]


class NewBusiness(Section):
    """Single premiums, written at the start of each year like the book's recent policies."""

    premiums: Amount | Annotated[tuple[Amount, ...], Field(min_length=1)] | None = Field(
        None,
        description="Euros a year, or a list by year whose last figure holds from then on. "
        "Null: the recent policies' reserves, divided by `recent_years`.",
    )
    growth: float = Field(
        0.0, ge=-1, le=1, description="Of premiums, each year after the last one given."
    )
    recent_years: int = Field(
        3, ge=1, le=100, description="Policies written in these last years are the model."
    )


class PlannedDividends(Section):
    share: Share = Field(0.5, description="Of each year's profit after tax.")
    amount: Amount = Field(0.0, description="Euros a year on top, whatever the result.")


class Moves(Section):
    """One year's departures from the central path."""

    equity: PriceMove = Field(0.0, description="Share of value: -0.3 is a fall of 30%.")
    property: PriceMove = Field(0.0, description="Share of value.")
    rate_level: RateMove = Field(0.0, description="Of the whole curve: 0.01 is 100 bp.")
    rate_slope: RateMove = Field(0.0, description="Of the ten-year less the one-year rate.")
    government_spread: RateMove = Field(0.0, description="Of the spread.")
    corporate_spread: RateMove = Field(0.0, description="Of the spread.")


class PlanProxies(Section):
    """A point is the fund at one date of one path, valued under every shock."""

    lsmc_points: int = Field(700, ge=20, description="Over all the years.")
    lsmc_scenarios: int = Field(64, ge=1, description="Risk-neutral scenarios at each of them.")
    curve_fitting_points: int = Field(120, ge=20, description="Over all the years.")
    curve_fitting_scenarios: int = Field(512, ge=1, description="At each of them.")


class OrsaSettings(Section):
    years: int = Field(5, ge=1, le=15, description="Length of the plan.")
    paths: int = Field(2048, ge=20, description="Real-world paths.")
    new_business: NewBusiness = NewBusiness()
    dividends: PlannedDividends = PlannedDividends()
    confidence: float = Field(
        0.95, ge=0.5, lt=1, description="The probability with which SC1 to SC4 must hold."
    )
    target_ratio: Ratio = Field(1.1, description="The least solvency ratio in SC3 to SC5.")
    thresholds: tuple[Ratio, ...] = Field(
        (1.0, 1.5), description="Further ratios, for the probability of falling below them."
    )
    stresses: dict[str, dict[Annotated[int, Field(ge=1)], Moves]] = Field(
        {
            "Equity crash": {1: Moves(equity=-0.35, property=-0.15)},
            "Rates rise": {1: Moves(rate_level=0.015), 2: Moves(rate_level=0.01)},
            "Rates fall": {1: Moves(rate_level=-0.01), 2: Moves(rate_level=-0.005)},
            "Credit crisis": {
                1: Moves(equity=-0.2, government_spread=0.0075, corporate_spread=0.015)
            },
        },
        description="By name, then by year: the moves. SC5 must hold in each.",
    )
    method: Method = Field("lsmc", description="The proxy that gives the headline figures.")
    proxies: PlanProxies = PlanProxies()
    checks: int = Field(
        4, ge=1, description="Paths a year on which a full calculation checks the proxies."
    )

    @model_validator(mode="after")
    def _enough_paths(self) -> Self:
        if self.paths * (1 - self.confidence) < 1 - 1e-9:
            raise ValueError(
                f"{self.paths} paths are too few for a confidence of {self.confidence:g}: "
                "raise paths, or lower confidence"
            )
        return self


class MonitoringFit(Section):
    months: int = Field(
        3, ge=1, le=36, description="The fitted range covers past moves over this many months."
    )
    coverage: float = Field(0.99, ge=0.5, le=1, description="The share of those that it covers.")
    ranges: dict[MonitoredFactor, tuple[PriceMove, PriceMove]] = Field(
        {},
        description="The lowest and highest move, in place of the history's: "
        "`{equity: [-0.4, 0.3], rate_level: [-0.015, 0.015]}`.",
    )
    points: int = Field(256, ge=20, description="Market moves at which the fund is valued.")
    scenarios: int = Field(
        64, ge=1, description="Under each shock at each point. The central value takes them all."
    )
    validation_points: int = Field(
        16, ge=2, description="Further moves, at which a full calculation checks the proxies."
    )

    @model_validator(mode="after")
    def _ranges_hold_the_closing(self) -> Self:
        for name, (low, high) in self.ranges.items():
            if not low < 0 < high:
                raise ValueError(f"ranges.{name}: give a fall, then a rise, as in [-0.01, 0.01]")
            if name not in ("equity", "property") and max(-low, high) > 0.1:
                raise ValueError(f"ranges.{name}: give decimals, such as 0.01 for 100 bp")
        return self


class MonitoringSettings(Section):
    fit: MonitoringFit = MonitoringFit()
    smoothing_days: int = Field(14, ge=1, description="Length of the ratio's moving average.")
    alerts: tuple[Ratio, ...] = Field(
        (1.5, 1.2, 1.0), description="A ratio below one of these raises an alert."
    )
    checked_dates: int = Field(
        3, ge=0, description="Monitored dates that are also calculated in full."
    )
