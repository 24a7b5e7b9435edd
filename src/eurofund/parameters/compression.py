"""Settings of the model points and of their compression."""

from typing import Literal

from pydantic import Field

from eurofund.parameters.section import Section


class ModelPointSettings(Section):
    method: Literal["seriatim", "pooled"] = Field(
        "pooled", description="How policies become the lines that the engine projects."
    )


class CompressionSettings(Section):
    pass
