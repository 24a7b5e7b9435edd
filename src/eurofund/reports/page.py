"""A report as one HTML file, with no script and no outside request. All text is escaped."""

from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import jinja2
import pandas as pd

from eurofund import __version__
from eurofund.reports.formats import Format, plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Headline(NamedTuple):
    label: str
    value: str
    note: str = ""


class Link(NamedTuple):
    address: str
    text: str
    note: str = ""


class Page:
    """Add blocks in reading order, then call `html`."""

    def __init__(self, title: str, subtitle: str = "") -> None:
        self._title, self._subtitle = title, subtitle
        self._blocks: list[dict[str, Any]] = []

    def _add(self, kind: str, **content: Any) -> None:
        self._blocks.append({"kind": kind, **content})

    def headlines(self, figures: Iterable[Headline]) -> None:
        self._add("headlines", figures=list(figures))

    def section(self, title: str) -> None:
        self._add("section", text=title, anchor=f"section-{len(self._blocks)}")

    def subsection(self, title: str) -> None:
        self._add("subsection", text=title)

    def text(self, text: str) -> None:
        self._add("text", text=text)

    def warning(self, text: str) -> None:
        self._add("warning", text=text)

    def bullets(self, items: Iterable[str]) -> None:
        self._add("bullets", entries=list(items))

    def links(self, links: Iterable[Link]) -> None:
        self._add("links", entries=list(links))

    def chart(self, figure: "Figure", caption: str) -> None:
        from eurofund.reports.charts import data_address  # slow to import, and the index has none

        self._add("chart", address=data_address(figure), text=caption)

    def table(
        self,
        table: pd.DataFrame,
        columns: Mapping[str, str | tuple[str, Format]] | None = None,
        *,
        total: bool = False,
        figures: Collection[str] = (),
    ) -> None:
        """`columns` chooses them, and gives each a heading or a heading and a format.

        With `total`, the last row is set apart as one. Missing values are left blank.
        `figures` names the columns of text that line up as numbers do.
        """
        chosen = columns or {name: str(name) for name in table}
        specs = {k: (spec, plain) if isinstance(spec, str) else spec for k, spec in chosen.items()}
        cells = [
            ["" if pd.isna(value) else write(value) for value in table[name].tolist()]
            for name, (_, write) in specs.items()
        ]
        self._add(
            "table",
            headings=[heading for heading, _ in specs.values()],
            numeric=[table[name].dtype.kind in "fi" or name in figures for name in specs],
            rows=list(zip(*cells, strict=True)),
            total=total,
        )

    def html(self) -> str:
        environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
        template = environment.from_string(Path(__file__).with_suffix(".html").read_text("utf-8"))
        return template.render(
            title=self._title, subtitle=self._subtitle, blocks=self._blocks, version=__version__
        )
