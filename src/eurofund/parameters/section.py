"""What all sections of the parameters share."""

import difflib
from collections import defaultdict
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from eurofund.errors import InputError

Share = Annotated[float, Field(ge=0, le=1)]
Rate = Annotated[float, Field(ge=-0.1, le=0.25)]
Volatility = Annotated[float, Field(ge=0, le=1)]


def _takes_numbers(annotation: Any) -> bool:
    forms = get_args(annotation)
    return annotation in (int, float) or (bool not in forms and any(map(_takes_numbers, forms)))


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
            # YAML reads `yes` as true, which would pass for the number 1.
            flags = [
                f"{key} is true or false, where a number is needed: write the number."
                for key, field in cls.model_fields.items()
                if isinstance(values.get(key), bool) and _takes_numbers(field.annotation)
            ]
            if unknown or flags:
                raise ValueError(" ".join(unknown + flags))
        return values


AnySection = TypeVar("AnySection", bound=Section)


def _key(values: Any, place: tuple[str | int, ...]) -> str:
    """An error's place also names each form that was tried: keep the parts that are keys."""
    parts = []
    for part in place:
        by_name = {str(k): v for k, v in values.items()} if isinstance(values, dict) else {}
        if isinstance(values, list | tuple):
            by_name = {str(at): value for at, value in enumerate(values)}
        if str(part) in by_name:
            parts.append(str(part))
            values = by_name[str(part)]
    return ".".join(parts)


def _describe(where: str, values: Any, error: ValidationError) -> list[str]:
    """One problem per key. A key that takes several forms fails once for each form."""
    by_key = defaultdict(list)
    for each in error.errors():
        key, message = _key(values, each["loc"]), each["msg"].removeprefix("Value error, ")
        if each["type"] == "missing":
            key, message = f"{key}.{each['loc'][-1]}".lstrip("."), "this key is needed. Add it"
        elif not isinstance(each["input"], dict):
            message += f" (found {each['input']!r})"
        by_key[key].append((each["type"].endswith(("_type", "literal_error")), message))
    problems = []
    for key, faults in by_key.items():
        # Where one form nearly fits, that the others do not is no news.
        telling = [message for other_form, message in faults if not other_form]
        if telling or not any(other.startswith(f"{key}.") for other in by_key):
            messages = dict.fromkeys(telling or (message for _, message in faults))
            problems.append(f"{where}{', ' if key else ''}{key}: {'; or '.join(messages)}")
    return problems


def validated(section: type[AnySection], values: Any, where: str) -> AnySection:
    """Raise `InputError` with every key that is wrong. `where` starts each message."""
    try:
        return section.model_validate(values)
    except ValidationError as error:
        raise InputError(_describe(where, values, error)) from None
