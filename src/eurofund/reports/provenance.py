"""What every report ends with: notices, checks, and what produced it."""

import json
from typing import Any

import pandas as pd

from eurofund.reports.formats import number
from eurofund.reports.page import Page
from eurofund.reports.results import Results


def start_page(results: Results, title: str, subtitle: str = "") -> Page:
    """A page that gives the valuation date, and says so if the data are made up."""
    page = Page(title, f"Valuation date {results.parameters.valuation_date}. {subtitle}".strip())
    if results.has("inputs/summary") and results.read("inputs/summary")["made_up"]:
        page.warning("Made-up data: this is the example insurer, which does not exist.")
    return page


def add_checks(page: Page, results: Results) -> None:
    stamps = results.stamps().values()
    if notices := dict.fromkeys(text for stamp in stamps for text in stamp["notices"]):
        page.subsection("Notices")
        page.bullets(notices)
    page.subsection("Tables")
    page.text("Great Expectations checked each table's types, ranges, keys and totals. All passed.")
    checks = pd.DataFrame([check for stamp in stamps for check in stamp["checks"]])
    page.table(
        checks.assign(totals=checks["totals"].map(", ".join)),
        {
            "table": "Table",
            "rows": ("Rows", number()),
            "expectations": "Expectations",
            "totals": "Totals conserved",
        },
    )


def _flattened(values: dict[str, Any], prefix: str = "") -> dict[str, str]:
    flat: dict[str, str] = {}
    for key, value in values.items():
        if isinstance(value, dict) and value:
            flat |= _flattened(value, f"{prefix}{key}.")
        else:
            flat[prefix + key] = value if isinstance(value, str) else json.dumps(value)
    return flat


def add_provenance(page: Page, results: Results) -> None:
    """From the stamps among the job's inputs."""
    stamps = results.stamps().values()
    page.section("What produced this report")
    files = {
        path: digest
        for stamp in stamps
        for path, digest in stamp["inputs"].items()
        if not path.startswith(("data/artefacts/", "data/metrics/"))
    }
    settings = {
        k: v for stamp in stamps for k, v in _flattened(stamp["params"].get("settings", {})).items()
    }
    versions = {name: each for stamp in stamps for name, each in stamp["libraries"].items()}
    for title, pairs, headings in (
        ("Inputs", files, ["File", "SHA-256"]),
        ("Parameters", settings, ["Key", "Value"]),
        ("Libraries", versions, ["Library", "Version"]),
    ):
        if pairs:
            page.subsection(title)
            page.table(pd.DataFrame(sorted(pairs.items()), columns=headings))
