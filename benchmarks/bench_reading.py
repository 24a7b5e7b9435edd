"""Reading and checking a million policies, beside pandas reading the same CSV file unchecked."""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.common import Measure, seconds
from eurofund.example import example_tables
from eurofund.tables import read_table

POLICIES = 1_000_000


def french(policies):
    """As a French spreadsheet shows them: 1 234,50 € and 2,5 % and 31/12/2025."""
    cells = {}
    for name, values in policies.items():
        distinct = values.dropna().unique()
        if name.endswith("date"):
            written = pd.to_datetime(distinct).strftime("%d/%m/%Y")
        elif name.endswith("rate"):
            written = [f"{100 * each:g} %".replace(".", ",") for each in distinct]
        elif values.dtype.kind == "f":
            written = [f"{each:,.2f} €".replace(",", "\xa0").replace(".", ",") for each in distinct]
        else:
            continue
        cells[name] = values.map(pd.Series(written, distinct))
    return policies.assign(**cells)


def start_up(path):
    command = [sys.executable, "-c", "from eurofund.cli import main; main()", "check", path]
    command += ["--table", "policies"]
    return seconds(
        lambda: subprocess.run(command, check=True, capture_output=True),
        clock=lambda: sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]),
    )


def measures():
    policies = example_tables(POLICIES)["policies"]
    with tempfile.TemporaryDirectory() as folder:
        files = {name: Path(folder, name) for name in ("clean CSV", "French CSV", "Parquet")}
        policies.to_csv(files["clean CSV"], index=False)
        french(policies).to_csv(files["French CSV"], index=False, sep=";", encoding="cp1252")
        policies.to_parquet(files["Parquet"])
        plain = seconds(lambda: pd.read_csv(files["clean CSV"], low_memory=False), repeats=1)
        for name, path in files.items():
            cost = seconds(lambda path=path: read_table(path, "policies"), repeats=1)
            yield Measure(name, cost, "CPU s")
            yield Measure(f"{name} over pandas", cost / plain, "times")
        policies.head(100).to_csv(files["clean CSV"], index=False)
        yield Measure("`eurofund check` on 100 policies", start_up(files["clean CSV"]), "CPU s")
