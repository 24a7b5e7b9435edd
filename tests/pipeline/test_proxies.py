import shutil

import numpy as np
import pandas as pd
import pytest
from support.workspace import Workspace

from eurofund.proxies import load_proxy

pytestmark = pytest.mark.filterwarnings("ignore::eurofund.proxies.OutsideTrainingWarning")

TINY = {
    "proxy_data": {"scenarios": 600, "paper_scenarios": 100, "closings": 12, "carry_over": False},
    "proxies": {"candidates": 2, "folds": 2, "epochs": 2},
    "generative": {"steps": 60, "trials": 1},
}
FOUR = ["linear", "perceptron", "forest", "xgboost"]


def rmse(predictions, model):
    return np.sqrt(np.mean((predictions[model] - predictions["actual"]) ** 2))


def test_proxies_of_the_engine_are_tested_on_the_closings_scenarios(workspace):
    workspace.set(TINY)
    workspace.snakemake("proxies")
    predictions, figures = (
        workspace.artefact("proxies/test_predictions"),
        workspace.metrics("proxies"),
    )
    closing = workspace.artefact("valuation/present_values")
    assert list(predictions) == ["scenario", "actual", "default", *FOUR]
    np.testing.assert_allclose(
        predictions[["scenario", "actual"]], closing[["scenario", "best_estimate"]]
    )
    error = rmse(predictions, "default")
    assert figures["rmse_default"] == pytest.approx(error / predictions["actual"].mean())
    assert error < min(rmse(predictions, model) for model in FOUR) / 2
    assert abs(figures["tvog_error"]) < 0.002
    scenarios = workspace.artefact("scenarios/scenarios")
    for model in ("default", "forest"):
        proxy = load_proxy(workspace / f"data/artefacts/proxies/{model}.safetensors")
        np.testing.assert_allclose(proxy.predict(scenarios), predictions[model], rtol=1e-6)
    assert "engine is simply quicker" in (workspace / "data/reports/proxies.html").read_text()


def test_a_table_and_a_vendors_results_are_enough(workspace):
    scenarios = workspace.artefact("scenarios/scenarios").assign(
        scenario=lambda t: t["scenario"] + 500
    )
    scenarios.to_parquet(workspace / "vendor.parquet")
    year = scenarios[scenarios["year"] == 7]
    results = pd.DataFrame({"scenario": year["scenario"], "best_estimate": 1e6 * year["deflator"]})
    results.sample(frac=1, random_state=0).to_csv(workspace / "results.csv", index=False)
    given = {"inputs.scenarios": "vendor.parquet", "inputs.training_results": "results.csv"}
    workspace.set(TINY | given)
    assert workspace.snakemake("proxies") == {
        "import_training_sets", "fit_proxies_default", "fit_proxies_paper", "report_proxies",
    }  # fmt: skip
    predictions = workspace.artefact("proxies/test_predictions").merge(results)
    assert len(predictions) == 32
    np.testing.assert_allclose(predictions["actual"], predictions["best_estimate"])
    assert rmse(predictions, "linear") < predictions["actual"].std() / 10


def test_generative_proxies_of_a_past_closing_are_tested_on_this_one(workspace, tmp_path):
    past = Workspace(shutil.copytree(workspace.folder, tmp_path / "past"))
    workspace.set(TINY | {"proxy_data.past_closings": ["../past"]})
    assert "is not before 2025-12-31" in workspace.run("snakemake", "generative", fails=True)
    past.set({"valuation_date": "2025-09-30"})
    workspace.snakemake("generative")
    estimates = workspace.artefact("generative/best_estimates").set_index(["family", "case"])
    closing, figures = workspace.metrics("valuation"), workspace.metrics("generative")
    assert len(estimates) == 3 * 5
    assert estimates["engine"]["cvae", "central"] == pytest.approx(
        closing["best_estimate"], rel=0.005
    )
    assert estimates["engine"]["cvae", "property"] < estimates["engine"]["cvae", "central"]
    np.testing.assert_allclose(estimates["chain"], estimates["engine"], rtol=0.04)
    assert figures["scr"] == pytest.approx(workspace.metrics("solvency")["scr"], rel=0.01)
    assert "your closings of 2025-09-30" in (workspace / "data/reports/generative.html").read_text()
