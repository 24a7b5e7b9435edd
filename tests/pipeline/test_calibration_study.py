import pytest

from eurofund.tables.prophet import write_scenarios


def test_the_study_starts_from_the_closing_and_gives_its_ranges(workspace):
    workspace.set(
        {
            "calibration_study": {
                "crosses": [5],
                "grids": [],
                "averages": [12],
                "rate_models": ["ddlmm"],
            }
        }
    )
    workspace.snakemake("calibration_study")
    figures, results = (
        workspace.metrics("calibration_study"),
        workspace.artefact("calibration_study/results"),
    )
    assert figures["best_estimate"] == pytest.approx(
        workspace.metrics("valuation")["best_estimate"], 1e-9
    )
    assert figures["own_funds"] == pytest.approx(workspace.metrics("solvency")["own_funds"], 1e-9)
    assert list(results["family"]) == [
        "closing",
        "basket",
        "average",
        "consensus",
        "model",
        "model",
    ]
    assert results["best_estimate"].nunique() == 6
    assert figures["own_funds_min"] == results["own_funds"].min() < figures["own_funds_max"]
    assert (
        "Local market consensus" in (workspace / "data/reports/calibration_study.html").read_text()
    )
    assert "Outside the 90% band" in (workspace / "data/reports/real_world.html").read_text()


def test_an_imported_table_is_validated_on_its_own_page(workspace):
    ours = workspace.artefact("scenarios/scenarios")
    wrong = ours.assign(equity=ours["equity"] * 1.1 ** ours["year"])
    write_scenarios(wrong, workspace / "theirs.csv", "prophet")
    workspace.set({"inputs.scenarios": "theirs.csv", "scenarios.on_failed_test": "warn"})
    workspace.snakemake("scenarios")
    read, tests = (workspace.artefact(f"scenarios/{name}") for name in ("scenarios", "tests"))
    assert read["equity"].to_numpy() == pytest.approx(wrong["equity"].to_numpy())
    assert all("equity" in subject for subject in tests["subject"][~tests["passed"]])
    page = (workspace / "data/reports/scenarios.html").read_text()
    assert "Imported from theirs.csv" in page
    assert "unfit to value on" in page
