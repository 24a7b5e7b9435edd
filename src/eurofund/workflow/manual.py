"""The manual's two reference pages, from the parameters' descriptions and the tables' schemas.

`python -m eurofund.workflow.manual docs` writes them.
"""

import json
import sys
import types
import typing
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from eurofund.parameters import Parameters
from eurofund.parameters.section import Section
from eurofund.tables.asset_schemas import BALANCE_SHEET, BALANCE_SHEET_ITEMS
from eurofund.tables.catalogue import SCHEMAS
from eurofund.tables.schema import LARGEST_AMOUNT, NUMERIC_KINDS, Column, Schema
from eurofund.tables.storage import write_text

_GENERATED = "<!-- Written by `python -m eurofund.workflow.manual docs`. Do not edit. -->"
_BOUNDS = {"ge": "≥", "gt": ">", "le": "≤", "lt": "<"}
_TYPES = {bool: "true or false", int: "whole number", float: "number", str: "text"}


def _table(headings: str, rows: Iterable[Iterable[str]]) -> str:
    lines = (" | ".join(cell.replace("|", r"\|") for cell in row) for row in rows)
    rule = "|---" * (headings.count("|") + 1)
    return "\n".join([f"| {headings} |", f"{rule}|", *(f"| {line} |" for line in lines)])


def _code(value: Any) -> str:
    return f"`{json.dumps(to_jsonable_python(value), ensure_ascii=False)}`".replace('"', "")


def _is_section(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, Section)


def _bounds(constraints: Iterable[Any]) -> list[str]:
    found = []
    for each in constraints:
        found += _bounds(each.metadata) if isinstance(each, FieldInfo) else []
        given = {sign: getattr(each, name, None) for name, sign in _BOUNDS.items()}
        found += [f"{sign} {bound:.10g}" for sign, bound in given.items() if bound is not None]
    return found


def _values(annotation: Any, constraints: Iterable[Any] = ()) -> str:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated:
        return _values(arguments[0], (*constraints, *arguments[1:]))
    if origin in (typing.Union, types.UnionType):
        return ", or ".join(dict.fromkeys(_values(each, constraints) for each in arguments))
    if origin is typing.Literal:
        return ", ".join(map(_code, arguments))
    if origin in (tuple, list):
        each = _values(arguments[0])
        return "list" if _is_section(arguments[0]) else f"list ({each})"
    if annotation is types.NoneType:
        return "`null`"
    if origin is dict or _is_section(annotation):
        return "mapping"
    name = _TYPES.get(annotation, getattr(annotation, "__name__", ""))
    return f"{name} {' and '.join(_bounds(constraints))}".strip()


def _inner_sections(annotation: Any, key: str) -> Iterator[tuple[str, type[Section]]]:
    """Those that a key holds, directly or in a list or a mapping."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if _is_section(annotation):
        yield key, annotation
    step = {dict: ".NAME", list: "[]", tuple: "[]"}.get(origin, "")
    for each in dict.fromkeys(arguments) if origin is not typing.Literal else ():
        yield from _inner_sections(each, key + step)


def keys_of(section: type[Section], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    """Every key that takes a value, dotted."""
    for name, field in section.model_fields.items():
        if not _is_section(field.annotation):
            yield prefix + name, field
        for key, inner in _inner_sections(field.annotation, prefix + name):
            yield from keys_of(inner, f"{key}.")


def _keys_table(keys: Iterable[tuple[str, FieldInfo]]) -> str:
    rows = (
        (
            f"`{key}`",
            "needed"
            if field.is_required()
            else _code(field.get_default(call_default_factory=True)),
            _values(field.annotation, field.metadata),
            field.description or "",
        )
        for key, field in keys
    )
    return _table("Key | Default | Values | Meaning", rows)


def parameters_page() -> str:
    blocks = [
        f"{_GENERATED}\n# Parameters",
        "The keys of `params.yaml`. Rates are decimals, amounts are euros, and times are years. A "
        "key\nleft out takes its default, and an unknown one is an error.",
        _keys_table((key, field) for key, field in keys_of(Parameters) if "." not in key),
    ]
    for name, field in Parameters.model_fields.items():
        for _, section in _inner_sections(field.annotation, name):
            if keys := list(keys_of(section)):
                blocks += [f"## `{name}`", _keys_table(keys)]
    return "\n\n".join(blocks) + "\n"


def _allowed(column: Column) -> str:
    if column.kind == "choice":
        return ", ".join(f"`{choice}`" for choice in column.choices)
    bounds = [
        f"{sign} {bound:.10g}" if not 0 < bound < 1e-6 else "> 0"
        for sign, bound in (("≥", column.low), ("≤", column.high))
        if column.kind in NUMERIC_KINDS and abs(bound) < LARGEST_AMOUNT
    ]
    kind = {"flag": _TYPES[bool], "integer": _TYPES[int]}.get(column.kind, column.kind)
    return f"{kind} {' and '.join(bounds)}".strip()


def _schema_blocks(schema: Schema) -> Iterator[str]:
    yield f"## `{schema.name}`"
    rules = [f"No two rows share {', '.join(f'`{n}`' for n in schema.key)}."] * bool(schema.key)
    rules += [f"Each gives {' or '.join(f'`{n}`' for n in names)}." for names in schema.one_of]
    yield "\n".join([schema.description, *rules])
    rows = (
        (
            f"`{column.name}`" if column is not schema.others else f"Names like `{column.name}`",
            "needed"
            if column.required and column is not schema.others
            else ""
            if column.default is None
            else _code(column.default),
            "see below" if column is BALANCE_SHEET.columns[0] else _allowed(column),
            column.description,
        )
        for column in (*schema.columns, *filter(None, [schema.others]))
    )
    yield _table("Column | Default | Values | Meaning", rows)
    if schema is BALANCE_SHEET:
        yield _table("Item | Note", ((f"`{k}`", note) for k, note in BALANCE_SHEET_ITEMS.items()))


def tables_page() -> str:
    blocks = [
        f"{_GENERATED}\n# Input tables",
        "Each has its key under `inputs`. Rates are decimals, amounts are euros, and times are "
        "years. A\nblank or an absent column takes its default, and an unknown column is ignored "
        "with a notice.\n[your-data.md](your-data.md) tells how files are read.",
        *(block for schema in SCHEMAS.values() for block in _schema_blocks(schema)),
    ]
    return "\n\n".join(blocks) + "\n"


PAGES = {"parameters.md": parameters_page, "tables.md": tables_page}

if __name__ == "__main__":
    for file, page in PAGES.items():
        write_text(Path(sys.argv[1], file), page())
