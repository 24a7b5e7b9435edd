"""Parameters by dotted key, as rules declare them and stamps record them."""

import copy
import functools
from collections.abc import Iterable, Mapping
from typing import Any


def by_dotted_key(values: Mapping[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    return {
        key: functools.reduce(lambda at, part: at[part], key.split("."), values) for key in keys
    }


def nested(settings: Mapping[str, Any]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, value in settings.items():
        *sections, last = key.split(".")
        target = values
        for section in sections:
            target = target.setdefault(section, {})
        target[last] = copy.deepcopy(value)
    return values
