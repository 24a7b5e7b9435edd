"""What all sections of the parameters share."""

import difflib
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, model_validator

Share = Annotated[float, Field(ge=0, le=1)]
Rate = Annotated[float, Field(ge=-0.1, le=0.25)]
Volatility = Annotated[float, Field(ge=0, le=1)]


class Section(BaseModel):
    """Frozen settings that refuse an unknown key and suggest the nearest known one."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, validate_default=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys_only(cls, values: Any) -> Any:
        if values is None:
            return {}
        if isinstance(values, dict):
            known = list(cls.model_fields)
            unknown = [
                f"unknown key {key!r}: did you mean "
                f"{difflib.get_close_matches(str(key), known, 1, 0)[0]!r}?"
                for key in values
                if key not in known
            ]
            if unknown:
                raise ValueError(" ".join(unknown))
        return values
