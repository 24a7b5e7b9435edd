"""The stage `monitoring`."""

import pytest


def test_new_dates_need_no_new_fit(workspace):
    fit = {"points": 48, "validation_points": 2}
    workspace.set({"monitoring.fit": fit, "inputs.monitoring": None})
    workspace.snakemake("monitoring")
    metrics, closing = workspace.metrics("monitoring"), workspace.metrics("solvency")
    assert metrics["dates"] == 0 and metrics["ratio"] is None
    assert 0 < metrics["own_funds_error"] < 0.1
    assert "only fitted and validated" in (workspace / "data/reports/monitoring.html").read_text()

    equity = workspace.artefact("inputs/history")["equity"].iloc[-1]
    rows = [f"{day}/01/2026;{share * equity:.5f}" for day, share in ((13, 1), (14, 0.9), (15, 0.5))]
    (workspace / "indices.csv").write_text("\n".join(["date;equity", *rows]).replace(".", ","))
    workspace.set({"inputs.monitoring": "indices.csv"})
    assert workspace.snakemake("monitoring") == {"monitor_ratio"}
    dates = workspace.artefact("monitoring/dates")
    assert dates["ratio"][0] == pytest.approx(closing["ratio"], rel=1e-6)
    assert dates["own_funds"].is_monotonic_decreasing
    assert dates["out_of_range"].tolist() == ["", "", "equity"]
    full = workspace.artefact("monitoring/checks")
    assert full["own_funds"][1] == pytest.approx(dates["own_funds"][1], rel=0.01)
    page = (workspace / "data/reports/monitoring.html").read_text()
    assert "rate_10y is missing, and is held flat" in page and "outside the fitted range" in page
