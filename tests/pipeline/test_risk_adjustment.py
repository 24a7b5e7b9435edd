"""The stages `mortality` and `risk_adjustment`, as a user runs them."""

import json

import pandas as pd
import pytest

METHODS = ("cost_of_capital", "shocks", "binomial", "lee_carter", "gaussian_process")


def test_the_closing_reports_every_method_and_the_groups_at_inception(closed):
    figures, estimate = (
        closed.metrics("risk_adjustment"),
        closed.metrics("valuation")["best_estimate"],
    )
    assert figures["risk_adjustment"] == figures["shocks"]
    assert figures["current_estimate"] == pytest.approx(estimate, rel=0.02)
    assert all(0 < figures[method] < 0.03 * estimate for method in METHODS)
    groups, inception = (closed.artefact(f"risk_adjustment/{n}") for n in ("groups", "inception"))
    assert groups["policies"].sum() == pytest.approx(400)
    assert list(inception["group"]) == list(groups["group"])
    owed = inception.eval("estimate + risk_adjustment + service_margin - loss_component")
    assert owed.tolist() == pytest.approx(inception["premium"].tolist())
    assert inception["loss_component"].max() > 0 and inception["service_margin"].max() > 0

    headline = json.loads((closed / "data/artefacts/closing/headline.json").read_text())
    assert "Risk Adjustment" in [figure["label"] for figure in headline]
    assert f"{figures['binomial']:,.0f}" in (closed / "data/reports/closing.html").read_text()
    error = closed.metrics("mortality")["rmse"]
    assert 0 < error < 0.15
    assert f"{error:.1%}" in (closed / "data/reports/mortality.html").read_text()


def test_cohorts_a_premium_and_neither_optional_table(workspace, closed):
    workspace.set(
        {
            "inputs.mortality_history": None,
            "inputs.inception": None,
            "risk_adjustment.method": "binomial",
            "risk_adjustment.cohort_years": 10,
            "risk_adjustment.illiquidity_premium": 0.01,
        }
    )
    ran = workspace.snakemake("closing")
    assert ran == {"fit_mortality", "report_mortality", "adjust_for_risk", "write_closing"}
    figures = workspace.metrics("risk_adjustment")
    assert figures["risk_adjustment"] == figures["binomial"] > 0
    assert figures["lee_carter"] is None and figures["gaussian_process"] is None
    assert figures["current_estimate"] < closed.metrics("risk_adjustment")["current_estimate"]
    policies = pd.read_csv(workspace / "data/inputs/policies.csv")
    recent = (policies["product"] == "MULTI") & (policies["issue_date"] >= "2020")
    groups = workspace.artefact("risk_adjustment/groups").set_index("group")
    assert groups.loc["MULTI 2020–2029", "policies"] == pytest.approx(recent.sum())
    assert workspace.artefact("risk_adjustment/inception").empty
