"""The fund's accounting and management rules."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from eurofund.parameters.section import Rate, Section, Share

Lever = Literal["contractual", "expiring_reserve", "reserve", "gains", "margin"]
AllocationClass = Literal[
    "bonds", "government_bond", "corporate_bond", "equity", "equity_type2", "property", "cash"
]
Weights = dict[AllocationClass, Share]
SixNumbers = tuple[float, float, float, float, float, float]

# ACPR, Orientations nationales complémentaires (2013): four thresholds on the credited less
# the expected rate, then the lowest and the highest change in the surrender rate.
DYNAMIC_SURRENDERS: dict[str, SixNumbers] = {
    "none": (-0.05, -0.01, 0.01, 0.03, 0.0, 0.0),
    "minimum": (-0.06, -0.02, 0.01, 0.02, -0.06, 0.20),
    "midpoint": (-0.05, -0.01, 0.01, 0.03, -0.05, 0.30),
    "maximum": (-0.04, 0.0, 0.01, 0.04, -0.04, 0.40),
}


def _check_total(weights: Weights) -> None:
    total = sum(weights.values())
    if abs(total - 1) > 1e-6:
        raise ValueError(f"the weights add up to {total:g}: make them add up to 1")


class MarketRate(Section):
    """The rate that savers could get elsewhere: a share of a zero-coupon rate, plus a spread."""

    maturity: int = Field(10, ge=1, le=50, description="Of the zero-coupon rate, in years.")
    share: float = Field(1.0, ge=0, le=2, description="Multiplies that rate.")
    spread: Rate = Field(-0.006, description="Added to it; negative for competitors' loadings.")


class TargetRate(Section):
    """A blend of the market rate's moving average and of last year's credited rate."""

    market_weight: Share = Field(0.8, description="Weight of the moving average.")
    years: int = Field(3, ge=1, le=20, description="Length of the moving average.")
    floor: Rate = Field(0.0, description="The target is never below this.")


class ProfitSharing(Section):
    levers: tuple[Lever, ...] = Field(
        ("contractual", "expiring_reserve", "reserve", "gains", "margin"),
        description="What is used to reach the target rate, in order.",
    )
    reserve_limit: Share = Field(0.5, description="Share of the reserve that a year may draw.")
    gains_limit: Share = Field(0.5, description="Share of unrealised gains that it may realise.")
    margin_limit: Share = Field(0.25, description="Share of its margin that the insurer gives up.")
    reserve_floor: Share = Field(
        0.005, description="The reserve is not drawn below this share of euro reserves."
    )
    reserve_cap: Share = Field(
        0.08, description="What lies above this share of euro reserves is credited."
    )
    legal_minimum: bool = Field(True, description="Apply the Code des assurances, A132-11.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(set(self.levers)) < len(self.levers):
            raise ValueError("a lever is listed twice: list each once")
        if self.reserve_floor > self.reserve_cap:
            raise ValueError("reserve_floor is above reserve_cap: swap them")
        return self


class Provisions(Section):
    depreciation: bool = Field(True, description="Provide for lasting depreciation (PDD).")
    depreciation_threshold: Share = Field(
        0.2, description="The fall below book value that counts as lasting."
    )
    liquidity_risk: bool = Field(True, description="Provide for liquidity risk (PRE).")


class UnitLinkedMix(Section):
    """What unit-linked funds hold, rebalanced each year. The rest is cash."""

    equity: Share = Field(0.55, description="Share of equity.")
    property: Share = Field(0.08, description="Share of property.")
    bonds: Share = Field(0.30, description="Share of bonds.")
    government_share: Share = Field(0.4, description="Of those bonds; the rest are corporate.")
    bond_duration: int = Field(5, ge=1, le=30, description="Of those bonds, in years.")

    @model_validator(mode="after")
    def _not_above_one(self) -> Self:
        if self.equity + self.property + self.bonds > 1 + 1e-9:
            raise ValueError("the shares add up to more than 1: set all three")
        return self


class FundSettings(Section):
    accounting: Literal["statutory", "market_value"] = Field(
        "statutory", description="French book values, or market values with no smoothing."
    )
    allocation: Literal["initial"] | Weights | dict[Annotated[int, Field(ge=1)], Weights] = Field(
        "initial",
        description="Target weights by class, or such weights by year, reached in a straight line.",
    )
    dynamic_surrenders: Literal["none", "minimum", "midpoint", "maximum"] | SixNumbers = Field(
        "midpoint",
        description="One of ACPR's laws, or four thresholds and the lowest and highest change.",
    )
    social_levy: Share = Field(0.172, description="On interest credited to euro reserves.")
    tax_rate: float = Field(0.2583, ge=0, lt=1, description="Corporate tax.")
    investment_cost: float = Field(
        0.0007, ge=0, le=0.05, description="Yearly, on the general fund's market value."
    )
    reinvestment_maturity: int = Field(10, ge=1, le=50, description="Of new bonds, in years.")
    realised_gains: Share = Field(
        0.1, description="Share of unrealised equity and property gains realised each year."
    )
    market_rate: MarketRate = MarketRate()
    target_rate: TargetRate = TargetRate()
    profit_sharing: ProfitSharing = ProfitSharing()
    provisions: Provisions = Provisions()
    unit_linked: UnitLinkedMix = UnitLinkedMix()

    @field_validator("allocation")
    @classmethod
    def _whole_allocation(cls, allocation: str | dict) -> str | dict:
        if isinstance(allocation, dict):
            by_year = [each for each in allocation.values() if isinstance(each, dict)]
            for weights in by_year or [allocation]:
                _check_total(weights)
        return allocation

    @field_validator("dynamic_surrenders")
    @classmethod
    def _ordered_law(cls, law: str | SixNumbers) -> str | SixNumbers:
        if not isinstance(law, str) and not (
            -1 < law[0] < law[1] <= law[2] < law[3] < 1 and -1 <= law[4] <= 0 <= law[5] <= 1
        ):
            raise ValueError(
                "give four rising thresholds, a fall and a rise, as decimals: "
                f"for example {list(DYNAMIC_SURRENDERS['midpoint'])}"
            )
        return law

    @property
    def surrender_law(self) -> SixNumbers:
        law = self.dynamic_surrenders
        return DYNAMIC_SURRENDERS[law] if isinstance(law, str) else law
