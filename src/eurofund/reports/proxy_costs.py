"""The cost of proxies beside the engine's, for both of their pages."""

from collections.abc import Mapping

import pandas as pd

from eurofund.proxies.costs import Cost
from eurofund.reports.formats import number
from eurofund.reports.page import Page

_SECONDS = number(2)


def _verdict(cost: Cost, engine: float) -> str:
    repaid = cost.repaid_after(engine)
    return "never" if repaid is None else f"{float(f'{repaid:.2g}'):,.0f} scenarios"


def add_costs(
    page: Page,
    costs: Mapping[str, tuple[Cost, int, int]],
    work: str,
    scenarios: int,
    engine: float | None,
) -> None:
    """By proxy: its cost, its engine runs and its count of `work`. `engine` is the seconds that
    one scenario takes, or None for another model."""
    page.section("Cost")
    page.text(
        f"To value {scenarios:,} scenarios. The counts are exact. The seconds are estimated from "
        "them, with constants measured on one core by the benchmark: read them as orders of size."
    )
    rows: list[dict] = [
        {"name": name, "runs": runs, "work": count, "training": cost.training}
        | {"prediction": scenarios * cost.prediction, "whole": cost.whole(scenarios)}
        | ({} if engine is None else {"data": cost.data, "repaid": _verdict(cost, engine)})
        for name, (cost, runs, count) in costs.items()
    ]
    columns: dict = {
        "name": "",
        "runs": ("Scenarios run", number()),
        "work": (work, number()),
        "data": ("Data, s", _SECONDS),
        "training": ("Training, s", _SECONDS),
        "prediction": ("Prediction, s", _SECONDS),
        "whole": ("Whole, s", _SECONDS),
        "repaid": "Repaid after",
    }
    if engine is None:
        page.table(pd.DataFrame(rows), {k: spec for k, spec in columns.items() if k in rows[0]})
        page.text(
            "Add your model's time for the scenarios run. A proxy repays it once it has valued "
            "about as many scenarios as it was trained on."
        )
        return
    whole = engine * scenarios
    rows.append({"name": "Engine", "runs": scenarios, "prediction": whole, "whole": whole})
    page.table(pd.DataFrame(rows), columns, total=True)
    slower = [name for name, (cost, *_) in costs.items() if cost.whole(scenarios) > whole]
    if slower:
        named = "any of these proxies" if len(slower) == len(costs) else ", ".join(slower)
        page.warning(
            f"On this fund the engine is simply quicker than {named}, and it is exact. A proxy "
            "earns its cost in front of a slow model, or of a book of many lines."
        )
