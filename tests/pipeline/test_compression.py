"""The stage `compression`, and compressed model points in the closing."""

import shutil

import pytest

STAGE = {"compress_policies", "study_kmeans", "write_compression"}


def test_the_export_is_valued_as_its_page_says(workspace):
    whole = workspace.metrics("valuation")
    workspace.set({"compression.count": 150, "compression.classes": ["product"]})
    assert workspace.snakemake("closing", "compression") == STAGE  # the closing stands

    metrics, points = (
        workspace.metrics("compression"),
        workspace.artefact("compression/model_points"),
    )
    assert metrics["points"] == len(points) <= 150
    assert metrics["reserve_gap"] < 1e-12
    assert abs(metrics["best_estimate_error"]) < 1e-4
    book = workspace.artefact("compression/summary").set_index("method").loc["book"]
    assert book["best_estimate"] == pytest.approx(whole["best_estimate"], rel=1e-9)
    assert book["scr"] == pytest.approx(workspace.metrics("solvency")["scr"], rel=1e-6)
    assert set(workspace.artefact("compression/trace")["point_id"]) == set(points["policy_id"])
    page = (workspace / "data/reports/compression.html").read_text()
    assert page.count("<img") == 6 and "Made-up data" in page and "MADE-UP-" not in page

    shutil.copy(workspace / "data/artefacts/compression/model_points.csv", workspace / "points.csv")
    workspace.set({"inputs.policies": "points.csv"})
    workspace.snakemake("data/metrics/valuation.json")
    fed_back = workspace.metrics("valuation")
    for name in ("best_estimate", "tvog"):
        error = fed_back[name] / whole[name] - 1
        assert error == pytest.approx(metrics[f"{name}_error"], abs=1e-9) and error != 0


def test_the_closing_can_run_on_compressed_points(workspace):
    whole, cells = workspace.metrics("valuation"), workspace.artefact("model_points/cells")
    changes = {"model_points.method": "kmeans", "compression.count": 3}
    workspace.set(changes | {"solvency.groups": ["network"]})
    assert "3 model points cannot stand for" in workspace.run(
        "snakemake", "model_points", fails=True
    )

    workspace.set({"compression.count": 100})
    workspace.snakemake("data/metrics/valuation.json")
    error = workspace.metrics("valuation")["best_estimate"] / whole["best_estimate"] - 1
    assert 1e-8 < abs(error) < 5e-3
    compressed = workspace.artefact("model_points/cells")
    assert compressed["euro_reserve"].sum() == pytest.approx(cells["euro_reserve"].sum())
    assert len(compressed) < len(cells) / 2
    assert workspace.artefact("model_points/lines")["network"].nunique() == 4
