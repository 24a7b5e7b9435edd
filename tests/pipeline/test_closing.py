"""What `snakemake closing` leaves behind."""

import re
import shutil

import openpyxl
import pytest
from support import example
from support.manual import ROOT

from eurofund.alm import value
from eurofund.market import valuation_curve
from eurofund.scenarios import ScenarioTable


def test_the_pipeline_gives_what_the_library_gives(closed):
    curve = valuation_curve(closed.artefact("curve/curve"), True)
    table = ScenarioTable.from_frame(closed.artefact("scenarios/scenarios"), curve)
    expected = value(example.fund(example.tables(400)), table).metrics()
    assert closed.metrics("valuation") == pytest.approx(expected, rel=1e-7)
    assert len(closed.artefact("valuation/present_values")) == 128


def test_the_workbook_has_the_accounts_and_the_templates(closed):
    book = openpyxl.load_workbook(closed / "data/reports/closing.xlsx")
    accounts = {"Balance sheet", "Income statement", "Profit sharing", "Flows by product"}
    assert accounts | {"S.02.01", "S.12.01", "S.23.01", "S.28.01"} <= set(book.sheetnames)
    headings, *rows = book["S.25.01"].iter_rows(min_row=2, values_only=True)
    scr = next(row for row in rows if row[0] == "R0220")[headings.index("C0100")]
    assert scr == pytest.approx(closed.metrics("solvency")["scr"])


def test_the_report_opens_with_the_ratio_and_says_what_made_it(closed):
    page = (closed / "data/reports/closing.html").read_text()
    first = re.search(r"<dt>(.*?)</dt><dd>(.*?)</dd>", page).groups()
    assert first == ("Solvency ratio", f"{closed.metrics('solvency')['ratio']:.0%}")
    assert "Made-up data" in page and closed.hashes("inputs")["data/inputs/policies.csv"] in page


def test_no_policy_is_named_in_logs_reports_or_what_git_keeps(closed):
    policies = closed.artefact("inputs/policies")["policy_id"]
    folders = ("logs", "data/reports", "data/metrics", "data/plots")
    texts = [f.read_text(errors="ignore") for name in folders for f in (closed / name).iterdir()]
    text = re.sub(r"base64,[^\"]*", "", " ".join(texts))
    assert len(texts) > 20 and not set(policies) & set(re.findall(r"[\w-]+", text))


def test_dvc_yaml_is_current(workspace):
    shutil.copy(ROOT / "params.yaml", workspace.folder)
    workspace.run("snakemake", "dvc_yaml")
    assert (workspace / "dvc.yaml").read_text() == (ROOT / "dvc.yaml").read_text()


def test_the_default_target_is_everything_else(workspace):
    pending = workspace.pending()
    assert {"study_calibrations", "backtest_real_world"} < pending and "value_fund" not in pending


def test_a_bad_row_stops_the_run_and_is_named(workspace):
    file = workspace / "data/inputs/surrender_rates.csv"
    rows = [line.split(",") for line in file.read_text().splitlines()]
    rows[3][rows[0].index("total")] = "-0.5"
    file.write_text("\n".join(map(",".join, rows)))
    output = workspace.run("snakemake", "closing", fails=True)
    assert re.search(r"surrender_rates.csv.*row 4.*total.*-0\.5", output)
    assert "write_closing" in workspace.pending("closing")


def test_the_reference_closing_runs_as_it_is(workspace, reference_data):
    folder = reference_data / "closing_2025-01-31"
    paths = {f"inputs.{file.stem}": str(file) for file in folder.glob("*.csv")}
    paths["inputs.curve"] = str(next(folder.glob("EIOPA*.xlsx")))
    workspace.set(paths | {"valuation_date": "2025-01-31"})
    workspace.snakemake("closing")
    valued, solvency = workspace.metrics("valuation"), workspace.metrics("solvency")
    assert 0.85 < valued["best_estimate"] / valued["assets"] < 1
    assert abs(valued["leak"]) < 4 * valued["leak_standard_error"]
    assert (
        0.5 < solvency["ratio"] < 3 and workspace.metrics("risk_adjustment")["risk_adjustment"] > 0
    )
    assert "Made-up" not in (workspace / "data/reports/closing.html").read_text()
