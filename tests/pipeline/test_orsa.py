"""The stage `orsa`."""

import pytest

SIZES = {
    "orsa.years": 2,
    "orsa.paths": 40,
    "orsa.proxies": {"lsmc_points": 40, "curve_fitting_points": 20},
    "orsa.checks": 2,
    "orsa.stresses": {"<b>Crash": {1: {"equity": -0.4}}},
}


def test_the_plan_starts_from_the_closing_and_its_needs_follow_the_appetite(workspace):
    workspace.set(SIZES)
    workspace.snakemake("orsa")
    metrics, closing = workspace.metrics("orsa"), workspace.metrics("solvency")
    assert metrics["own_funds"] == pytest.approx(closing["own_funds"], rel=1e-9)
    start = workspace.artefact("orsa/fans").query("year == 0").set_index("figure")["q50"]
    assert start["scr"] == pytest.approx(closing["scr"], rel=1e-9)
    assert metrics["need_sc1"] <= metrics["need_sc2"] < metrics["need_sc3"] <= metrics["need_sc4"]
    assert metrics["need_sc4_before_dividends"] <= metrics["need_sc4"]
    assert 0 < metrics["own_funds_error"] < 0.1 and 0 < metrics["scr_error"] < 0.2
    crash = workspace.artefact("orsa/stresses").query("name == '<b>Crash'")
    spare = crash["deflator"] * (crash["own_funds"] - 1.1 * crash["scr"])
    assert metrics["need_sc5"] == pytest.approx(closing["own_funds"] - spare.min())
    page = (workspace / "data/reports/orsa.html").read_text()
    assert "&lt;b&gt;Crash" in page and "The rules of 2027 apply from year 2" in page

    workspace.set({"orsa.target_ratio": 1.5})
    assert workspace.snakemake("orsa") == {"write_orsa"}
    assert workspace.metrics("orsa")["need_sc4"] > metrics["need_sc4"] + 0.2 * closing["scr"]
