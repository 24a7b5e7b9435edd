"""Settings of nested simulation."""

from typing import Literal

from pydantic import Field

from eurofund.parameters.section import Section

Design = Literal["real_world", "sobol", "extreme"]
Ordering = Literal[
    "standard_norm",
    "sensitivity_norm",
    "asymmetric_norm",
    "forward_value",
    "corrected_forward",
    "proxy",
]
FEWEST_INNER = 32  # with fewer, the inner noise cannot be measured


class NestedSettings(Section):
    outer: int = Field(5000, ge=20, le=1_000_000, description="Real-world scenarios of one year.")
    inner: int = Field(
        1000,
        ge=FEWEST_INNER,
        description="Risk-neutral scenarios for each, taken from the closing's table.",
    )
    confidence: float = Field(0.995, ge=0.9, lt=1, description="Of the value at risk.")
    shards: int = Field(
        4,
        ge=1,
        le=1000,
        description="Jobs that share the outer scenarios. No figure depends on it.",
    )
    ordering: Ordering = Field(
        "proxy", description="The accelerator's ordering whose result goes into the metrics."
    )
    batch: int | None = Field(
        None,
        ge=1,
        description="Valuations in each round of the accelerator. null: as many as the tail has.",
    )
    trials: int = Field(
        50, ge=1, le=1000, description="Seeds over which the searches' success is measured."
    )
    fitting_paths: int = Field(
        64_000,
        ge=256,
        description="Risk-neutral paths for each proxy; never under 8 × `inner`.",
    )
    paths_per_point: int = Field(
        64,
        ge=2,
        description="Of least-squares Monte Carlo and replicating portfolios. The engine runs 64 "
        "at a time, so fewer are no quicker.",
    )
    design: Design = Field(
        "extreme",
        description="The fitting scenarios behind the proxies' SCR in the metrics.",
    )
    degree: int = Field(4, ge=1, le=6, description="The polynomials' highest degree.")
    validation_points: int = Field(
        100, ge=10, description="Full valuations from which the metamodel learns a proxy's error."
    )
