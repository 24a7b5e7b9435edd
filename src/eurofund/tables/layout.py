"""Where the table stands in a grid: under titles and a header, and above notes."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from eurofund.errors import InputError, notice
from eurofund.tables.headings import Headings
from eurofund.tables.numerals import unit_named
from eurofund.tables.problems import source_of
from eurofund.tables.text import listed

TOP_ROWS = 50  # within which the header lies, empty ones aside
_NO_UNIT = re.compile(r"[-–/$£]|[jdmay]{2,4}[-/.][jdm]{2}[-/.][jdmay]{2,4}", re.IGNORECASE)
_NOTE = re.compile(r"^\W|: |[^\W\d]{3}.* [^\W\d]{3}")  # a sign first, a colon, or two words
_FIGURE = r"[-+]?\d[\d .,/-]*"


@dataclass(frozen=True, eq=False)
class Block:
    """A table's cells as the file has them, by row number and column position."""

    cells: pd.DataFrame
    headings: list[str]  # "" where there is none
    title: str = ""  # all that stands above the header
    units: dict[int, str] = field(default_factory=dict)  # from a row under the header
    written: pd.Series | None = None  # in a text file, the number of cells in each row
    header_width: int = 0  # and in its header
    usual_mark: str = "."  # the decimal mark of such a file, if it has one
    hides_errors: bool = False  # whether a cell such as #REF! comes as a blank

    @classmethod
    def of(cls, table: pd.DataFrame) -> "Block":
        """From a frame that has its headings."""
        return cls(table.set_axis(range(table.shape[1]), axis=1), list(map(str, table.columns)))

    def overlong_rows(self) -> pd.Index:
        """In a text file, a cell too many puts the others under the wrong headings."""
        if self.written is None:
            return self.cells.index[:0]
        written = self.written[self.cells.index]
        last = max(at for at, heading in enumerate(self.headings) if heading)
        long = (written > self.header_width) & self.cells.iloc[:, last + 1 :].notna().any(axis=1)
        if self.usual_mark:  # between commas, a decimal comma may push out no more than a blank
            long |= written > max(self.header_width, written.min())
        return written.index[long]

    def frame(self) -> pd.DataFrame:
        """The columns that have a heading."""
        named = [at for at, heading in enumerate(self.headings) if heading]
        return self.cells[named].set_axis([self.headings[at] for at in named], axis=1)


def filled_rows(grid: pd.DataFrame) -> pd.DataFrame:
    empty = np.ones(len(grid), dtype=bool)
    for _, cells in grid.items():
        if not (empty := empty & cells.isna().to_numpy()).any():
            break
    return grid[~empty] if empty.any() else grid


def header_row(grid: pd.DataFrame, headings: Headings) -> tuple[int, int]:
    """The position of the row that names the most columns, and how many it names.

    If none names two, the header is the first row that is as full as most.
    """
    top = grid.head(TOP_ROWS)
    counts = [headings.recognised(row) for row in top.to_numpy().tolist()]
    if max(counts, default=0) > 1:
        return int(np.argmax(counts)), max(counts)
    widths = top.notna().sum(axis=1).to_numpy()
    at = int(np.argmax(widths >= np.median(widths))) if len(top) else 0
    return at, counts[at] if counts else 0


def _is_unit(cell: str) -> bool:
    return bool(unit_named(cell) or _NO_UNIT.fullmatch(cell))


def _is_note(cell: str, columns: int) -> bool:
    """Not if it may be a record, written with another separator."""
    return bool(_NOTE.search(cell)) and max(map(cell.count, ";,|")) < max(columns - 1, 2)


def _check_titles(above: pd.DataFrame, header: pd.Series) -> None:
    """Sorting a sheet may leave its header among the records."""
    for row, cells in above.iterrows():
        figures = cells.dropna().str.fullmatch(_FIGURE)
        if len(figures) >= max(0.7 * header.count(), 4) and 2 <= figures.sum() < len(figures):
            raise InputError(
                f"{source_of(above)}, row {row}: this looks like a record, but the header is row "
                f"{header.name}. Move it below the header, or remove it."
            )


def _without_notes(cells: pd.DataFrame, header: pd.Series) -> pd.DataFrame:
    """Leave out the header where it comes again, and lone remarks under the last row."""
    named = header.dropna()
    again = cells[cells[named.index[0]] == named.iloc[0]]
    skipped = again.index[(again[named.index] == named).all(axis=1)].tolist()
    for row in cells.index[:-TOP_ROWS:-1] if len(named) > 1 else ():
        remark = cells.loc[row].dropna()
        if len(remark) > 1 or not _is_note(remark.iloc[0], len(named)):
            break
        skipped.append(row)
    if not skipped:
        return cells
    notice(
        f"{source_of(cells)}: left out as a note or a repeated header: {listed(sorted(skipped))}."
    )
    return cells.drop(index=skipped)


def find_block(grid: pd.DataFrame, headings: Headings, written: pd.Series | None = None) -> Block:
    grid = filled_rows(grid)
    if grid.empty:
        raise InputError(f"{source_of(grid)} is empty. Give it a header, then one row per record.")
    at, _ = header_row(grid, headings)
    above, header, cells = grid.iloc[:at], grid.iloc[at], grid.iloc[at + 1 :]
    _check_titles(above, header)
    if at:
        notice(f"{source_of(grid)}: the header is row {header.name}; what is above it is left out.")
    units = cells.iloc[0].dropna() if len(cells) else pd.Series()
    if len(units) and all(map(_is_unit, units)):
        notice(f"{source_of(grid)}: row {units.name} is read as the columns' units.")
        cells = cells.iloc[1:]
    else:
        units = pd.Series()
    return Block(
        cells=_without_notes(cells, header),
        headings=header.fillna("").tolist(),
        title=" ".join(above.stack().dropna()),
        units=units.to_dict(),
        written=written,
        header_width=0 if written is None else int(written[header.name]),
    )
