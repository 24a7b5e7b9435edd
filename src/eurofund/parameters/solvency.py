"""Settings of the Solvency II calculation."""

import datetime as dt
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from eurofund.parameters.section import Rate, Section, Share

REVIEW_DATE = dt.date(2027, 1, 30)  # Regulation (EU) 2026/269
Regime = Literal[2016, 2027]
Rating = Literal["AAA", "AA", "A", "BBB", "BB", "B", "CCC", "unrated"]
Spread = Annotated[float, Field(ge=-0.02, le=0.1)]


def regime_on(date: dt.date, chosen: Regime | Literal["auto"] = "auto") -> Regime:
    if chosen == "auto":
        return 2027 if date >= REVIEW_DATE else 2016
    return chosen


class Review(Section):
    """What the rules of 2027 need. The report names each stand-in that it uses."""

    alpha: float = Field(
        0.11, gt=0, le=1, description="Speed of convergence; higher under the phase-in."
    )
    last_liquid_forward_rate: Rate | None = Field(
        None, description="Continuously compounded. Null: from the curve and `weights`."
    )
    weights: dict[Annotated[int, Field(ge=20, le=50)], Share] = Field(
        {20: 0.33, 25: 0.12, 30: 0.48, 40: 0.04, 50: 0.03},
        description="Of each maturity in that rate. The default is EIOPA's example of May 2026.",
    )
    risk_corrected_spread: Spread | None = Field(
        None, description="EIOPA's, for the euro. Null: from the curve's volatility adjustment."
    )
    sensitivity_ratio: Share = Field(
        1.0, description="The credit spread sensitivity ratio. The report gives the fund's own."
    )
    portfolio_multiplier: float = Field(
        1.0, gt=0, le=1.05, description="On the risk-corrected spread, where it is approved."
    )
    country_spread: Spread | None = Field(
        None, description="The country's risk-corrected spread, for the macro add-on."
    )
    debt_share: Share = Field(1.0, description="Of the country's insurers' assets, likewise.")
    former_share: float = Field(
        0.65, gt=0, le=1, description="Of the spread, in the adjustment until 2027. Unchecked."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if abs(sum(self.weights.values()) - 1) > 1e-6:
            raise ValueError("the weights do not add up to 1: correct them")
        if self.country_spread is not None and self.portfolio_multiplier != 1:
            raise ValueError("the macro add-on excludes a portfolio_multiplier: keep one of them")
        return self


class UnitLinkedRisks(Section):
    """What the shocks need to know of unit-linked funds, besides `fund.unit_linked`."""

    type2_share: Share = Field(0.0, description="Of their equity.")
    rating: Rating = Field("A", description="Of their corporate bonds.")
    foreign_share: Share = Field(0.0, description="Of their assets; shocked as dollars.")


class Conventions(Section):
    """Readings of the rules that were not checked against the legal text."""

    infrastructure_type: Literal[1, 2] = Field(
        2, description="The type of equity that infrastructure's charge is added to."
    )
    credit_steps: dict[Rating, Annotated[int, Field(ge=0, le=6)]] = Field(
        {"AAA": 0, "AA": 1, "A": 2, "BBB": 3, "BB": 4, "B": 5, "CCC": 6},
        description="Credit quality steps. A rating left out counts as unrated.",
    )
    exempt_currencies: tuple[str, ...] = Field(
        ("EUR", "BGN", "CZK", "DKK", "HUF", "ISK", "NOK", "PLN", "RON", "SEK"),
        description="Government bonds in these bear no spread or concentration risk.",
    )
    spread_adjustment: float = Field(
        0.0, ge=0, le=0.02, description="Added to the valuation curve under the spread shock."
    )
    same_class_defaults: bool = Field(
        True, description="Pair each class of default probability with itself (Art. 201)."
    )
    adjusted_risk_margin: bool = Field(
        False, description="Use the volatility adjustment in the risk margin's charges."
    )
    tier1_excess_to_tier2: bool = Field(
        True, description="Restricted tier 1 above its limit counts as tier 2."
    )
    negative_adjustments: bool = Field(
        True, description="Templates show diversification and adjustments as negative."
    )


class SolvencySettings(Section):
    regime: Literal["auto", 2016, 2027] = Field(
        "auto", description="The rules in force; auto follows the valuation date."
    )
    symmetric_adjustment: float = Field(
        0.0, ge=-0.13, le=0.13, description="Of the equity shock, as EIOPA publishes it."
    )
    groups: tuple[str, ...] = Field(
        ("product", "guaranteed_rate"),
        description="Columns of the homogeneous groups in which a life shock applies, or not.",
    )
    selection_scenarios: int = Field(
        128, ge=1, description="How many of the scenarios decide where a life shock costs."
    )
    risk_margin: Literal["drivers", "proportional"] = Field(
        "drivers", description="Each module runs off with its own driver, or all with the estimate."
    )
    tax_recovery: Share = Field(
        0.0, description="Share of a deferred tax asset that future profits are shown to recover."
    )
    absolute_mcr: float = Field(4e6, ge=0, description="The floor of the MCR, in euros.")
    unit_linked: UnitLinkedRisks = UnitLinkedRisks()
    review: Review = Review()
    conventions: Conventions = Conventions()

    @field_validator("regime", mode="before")
    @classmethod
    def _year_as_number(cls, regime: Any) -> Any:
        return int(regime) if regime in ("2016", "2027") else regime

    def regime_on(self, date: dt.date) -> Regime:
        return regime_on(date, self.regime)
