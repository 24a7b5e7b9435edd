"""All of the example's input tables."""

import datetime as dt
from pathlib import Path

import pandas as pd

from eurofund.errors import InputError
from eurofund.example import inception, investments, market, monitoring, mortality, savers
from eurofund.seeds import stream
from eurofund.tables.storage import write_text

VALUATION_DATE = dt.date(2025, 12, 31)
POLICY_PREFIX = "MADE-UP-"  # by which the report recognises the example

_README = """\
# Made-up data

`eurofund example` wrote these files. The insurer, its policies, its assets, the option quotes,
the market history and the mortality figures are all made up. Only `curve.csv` is real: it holds
EIOPA's euro spot rates of 2025-12-31, to 20 years.
"""


def example_tables(policies: int = 20_000, seed: int = 1) -> dict[str, pd.DataFrame]:
    """The inputs by name, as they stand in the files. Assets scale with the policies."""
    if policies < 1:
        raise InputError("The example needs at least one policy.")
    book = savers.policies(policies, VALUATION_DATE, stream(seed, "example policies"))
    book.insert(0, "policy_id", POLICY_PREFIX + pd.Series(range(1, policies + 1)).astype("str"))
    reserves = book["euro_reserve"].sum() + savers.ANNUITY_FACTOR * book["annuity_amount"].sum()
    history = market.history(VALUATION_DATE, stream(seed, "example history"))
    return {
        "curve": market.curve(),
        "swaptions": market.swaptions(VALUATION_DATE, stream(seed, "example swaptions")),
        "equity_options": market.equity_options(),
        "history": history,
        "policies": book,
        "products": savers.products(),
        "surrender_rates": savers.surrender_rates(),
        "assets": investments.assets(reserves, VALUATION_DATE, stream(seed, "example assets")),
        "balance_sheet": investments.balance_sheet(
            reserves, book["unit_linked_reserve"].sum(), VALUATION_DATE
        ),
        "mortality_tables": mortality.tables(),
        "mortality_history": mortality.history(stream(seed, "example mortality")),
        "inception": inception.groups(book, VALUATION_DATE),
        "monitoring": monitoring.indices(history, stream(seed, "example monitoring")),
    }


def is_example_history(table: pd.DataFrame) -> bool:
    """Whether this `mortality_history` is the one that `write_example` writes."""
    made_up = mortality.history(stream(1, "example mortality"))
    return len(table.merge(made_up, on=list(made_up))) > len(table) / 2


def write_example(folder: str | Path, policies: int = 20_000) -> None:
    """Write the tables as CSV. Files already there are never overwritten."""
    folder = Path(folder)
    files = {
        f"{name}.csv": table.to_csv(index=False, lineterminator="\n")
        for name, table in example_tables(policies).items()
    } | {"README.md": _README}
    if taken := [name for name in files if (folder / name).exists()]:
        raise InputError(
            f"{folder} already has {', '.join(taken)}. Choose another folder, or remove them."
        )
    for name, text in files.items():
        write_text(folder / name, text)
