"""Settings of stochastic mortality and of the IFRS 17 Risk Adjustment."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from eurofund.parameters.section import Section, Share, Volatility

Variant = Literal[
    "trend", "constant_noise", "banded_noise", "old_age_step", "binomial_noise", "scaled_noise"
]
Method = Literal["cost_of_capital", "shocks", "binomial", "lee_carter", "gaussian_process"]
RiskMeasure = Literal["value_at_risk", "tail_value_at_risk"]
Equivalent = Literal["closest_value", "closest_flows", "mean"]
_Age = Annotated[int, Field(ge=0, le=150)]


class MortalitySettings(Section):
    model: Literal["auto"] | Variant = Field(
        "auto",
        description="The Gaussian process that the Risk Adjustment uses. `auto` chooses it on "
        "the years before the ten-year hold-out.",
    )
    years: int = Field(22, ge=8, le=50, description="Years of history in each fit.")
    ages: tuple[_Age, _Age] = Field((0, 110), description="The first and last ages fitted.")

    @model_validator(mode="after")
    def _ages_in_order(self) -> Self:
        if self.ages[0] >= self.ages[1]:
            raise ValueError("ages must be the first age, then a higher one.")
        return self


class LevelUncertainty(Section):
    enabled: bool = Field(
        False, description="Add uncertainty about the level of surrenders and costs."
    )
    surrenders: Volatility = Field(
        0.16, description="Volatility of a lasting factor on surrenders; 0.16 puts +50% at 99.5%."
    )
    costs: Volatility = Field(
        0.037, description="Volatility of a lasting factor on costs; 0.037 puts +10% at 99.5%."
    )
    correlation: float = Field(0.5, ge=-1, le=1, description="Between the two factors.")


class RiskAdjustmentSettings(Section):
    confidence: float = Field(0.75, ge=0.5, le=0.995, description="The confidence level.")
    method: Method = Field("shocks", description="The method of the headline figure.")
    measure: RiskMeasure = Field(
        "value_at_risk", description="The risk measure of the stochastic methods."
    )
    cohort_years: Annotated[int, Field(ge=1, le=100)] | None = Field(
        None, description="Years of issue in one cohort. `null`: a portfolio is one group."
    )
    contract_boundary: Literal["solvency2", "ifrs17"] = Field(
        "ifrs17", description="Which future premiums the current estimate counts."
    )
    illiquidity_premium: (
        Literal["volatility_adjustment"] | Annotated[float, Field(ge=0, le=0.03)]
    ) = Field(
        "volatility_adjustment",
        description="Added to every risk-free spot rate; or the curve's volatility adjustment.",
    )
    cost_of_capital: Share = Field(0.06, description="The yearly cost of a euro of capital.")
    shocks: Literal["lasting", "first_year"] = Field(
        "lasting",
        description="Scaled shocks last, as in the standard formula; or they are multiplied by "
        "the root of the years of cover, and strike in the first year only.",
    )
    equivalent_scenario: Equivalent = Field(
        "mean", description="The financial scenario of the stochastic methods."
    )
    paths: int = Field(4096, ge=128, description="Simulated paths of deaths and surrenders.")
    lives: int = Field(
        30_000, ge=100, description="Policies simulated one by one; a larger book is sampled."
    )
    nested_paths: int = Field(
        96, ge=0, description="Paths also valued on all financial scenarios. 0: no nested run."
    )
    binomial_deaths: bool = Field(
        True, description="Keep binomial deaths on top of the simulated mortality surfaces."
    )
    level_uncertainty: LevelUncertainty = LevelUncertainty()

    @model_validator(mode="after")
    def _enough_paths(self) -> Self:
        if self.nested_paths and not 8 <= self.nested_paths <= self.paths:
            raise ValueError("nested_paths must be 0, or from 8 to paths.")
        if self.paths * (1 - self.confidence) < 5:
            raise ValueError("fewer than 5 paths lie beyond this confidence. Raise paths.")
        return self
