"""The page that links the reports. It is written again after each run."""

import html
import re
from collections.abc import Collection, Iterable
from pathlib import Path

from eurofund.reports.page import Link, Page
from eurofund.tables.storage import write_text
from eurofund.workflow.stamps import Recipe

REPORTS = "data/reports"


def _title(path: Path) -> str:
    if path.suffix != ".html":
        return path.name
    with path.open(encoding="utf-8", errors="replace") as page:
        found = re.search(r"<title>(.*?)</title>", page.read(2000))
    return html.unescape(found[1]) if found else path.name


def write_index(recipes: Iterable[Recipe], outdated: Collection[str]) -> None:
    links, missing = [], []
    for recipe in sorted(recipes, key=lambda recipe: recipe.stage != "closing"):
        for path in (Path(each) for each in recipe.outputs if each.startswith(REPORTS)):
            if not path.exists():
                missing.append(recipe.stage)
                continue
            note = f"Out of date: run snakemake {recipe.stage}." * (recipe.rule in outdated)
            links.append(Link(path.name, _title(path), note))
    page = Page("Reports", "As they stood after the last run in this folder.")
    page.links(links)
    if missing:
        stages = ", ".join(dict.fromkeys(missing))
        page.text(f"These stages have a report too, and have not run: {stages}.")
    write_text(f"{REPORTS}/index.html", page.html())
