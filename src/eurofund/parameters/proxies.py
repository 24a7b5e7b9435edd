"""Settings of the proxies and of their training sets."""

from pydantic import Field

from eurofund.parameters.section import Section


class ProxyDataSettings(Section):
    scenarios: int = Field(
        12_000, ge=32, le=200_000, description="In the full training set, the paper's included."
    )
    paper_scenarios: int = Field(
        1000, ge=32, le=200_000, description="In the paper's training set, at market volatility."
    )
    test_share: float = Field(
        0.25, ge=0.05, le=0.9, description="Of your own scenarios or results, kept for the test."
    )
    carry_over: bool = Field(
        True, description="Also make sets from the other generators and from other calibrations."
    )
    closings: int = Field(
        320, ge=1, le=5000, description="Made for the generative proxies to train on."
    )
    closing_scenarios: int = Field(32, ge=8, le=5000, description="For each made closing.")
    past_closings: tuple[str, ...] = Field(
        (), description="Working directories of earlier closings, to train on in place of this one."
    )


class ProxySettings(Section):
    candidates: int = Field(
        6, ge=1, le=200, description="Sets of hyper-parameters tried for each of the paper's four."
    )
    folds: int = Field(3, ge=2, le=10, description="Of the cross-validation that ranks them.")
    epochs: int = Field(
        20, ge=0, le=1000, description="Of the default proxy's network; 0 leaves it out."
    )


class GenerativeSettings(Section):
    steps: int = Field(5000, ge=20, le=1_000_000, description="Of gradient descent, by model.")
    trials: int = Field(
        4, ge=0, le=1000, description="Of Optuna's search, each a tenth as long; 0 for none."
    )
