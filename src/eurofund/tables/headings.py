"""Which of our columns a heading stands for, and the unit that it states."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from eurofund.parameters.inputs import ColumnMap
from eurofund.tables.numerals import unit_named
from eurofund.tables.source import Source
from eurofund.tables.text import folded

# Names that can mean nothing else. Any other takes `inputs.columns`.
_ALIASES = {
    "sex": ("sexe", "gender"),
    "product": ("produit",),
    "birth_date": ("date de naissance", "date naissance", "date of birth"),
    "seniority": ("ancienneté",),
    "year": ("année",),
    "amount": ("montant",),
    "currency": ("devise",),
    "issuer": ("émetteur",),
    "maturity": ("maturité",),
}
_WITH_UNIT = re.compile(
    r"(.+?)(?:[ _]*([(\[].+[)\]])|[ _](?:(?:en|in)[ _])?([km]?(?:€|eur)|pct|bps?|%)|(%))",
    re.IGNORECASE,
)


class Meaning(NamedTuple):
    name: str | None  # ours
    unit: str | None = None  # as the heading states it
    entry: str | None = None  # its key in `inputs.columns`


def _key(heading: str) -> str:
    return folded(heading).replace("_", "")


class Headings:
    """Letter case, accents and what separates words play no part."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._entries = {_key(theirs): theirs for theirs in source.columns}
        self._ours = {
            _key(spelling): column.name
            for column in source.schema.columns
            for spelling in (*_ALIASES.get(column.name, ()), column.name)
        }

    def ours(self, name: str) -> str | None:
        further = self._source.schema.describing(folded(name))
        return self._ours.get(_key(name)) or (further.name if further else None)

    def _mapped(self, entry: str) -> str | None:
        mapping = self._source.columns[entry]
        return None if mapping is None else self.ours(mapping.name or entry)

    def meaning(self, heading: str) -> Meaning:
        spellings, unit = [heading], None
        found = None if self.ours(heading) else _WITH_UNIT.fullmatch(heading)
        if found and (unit := unit_named(found[2] or found[3] or found[4])):
            spellings.append(found[1])
        for spelling in spellings:
            if entry := self._entries.get(_key(spelling)):
                return Meaning(self._mapped(entry), unit, entry)
        name = self.ours(spellings[-1])
        entry = self._entries.get(_key(name or ""))  # its settings may stand under our name
        return Meaning(name, unit, entry if entry and self._mapped(entry) == name else None)

    def mapping(self, meaning: Meaning) -> ColumnMap:
        return self._source.columns.get(meaning.entry or "") or ColumnMap()

    def recognised(self, cells: Iterable[object]) -> int:
        """How many distinct columns these cells would name, were they the header."""
        meanings = (self.meaning(cell.strip()) for cell in cells if isinstance(cell, str) and cell)
        return len({each.name or each.entry for each in meanings} - {None})
