import pytest


def test_nested_capital_does_not_depend_on_its_shards(workspace):
    workspace.set({"nested.shards": 2})
    workspace.snakemake("nested")
    metrics, scenarios = workspace.metrics("nested"), workspace.artefact("nested/scenarios")
    spot = workspace.artefact("curve/curve")["spot"][0]
    third_worst = scenarios["net_asset_value"].nsmallest(3).max()
    assert len(scenarios) == metrics["outer"] == 130
    assert metrics["scr_nested"] == pytest.approx(
        metrics["net_asset_value"] - third_worst / (1 + spot)
    )
    assert 0 < metrics["scr_nested_low"] < metrics["scr_nested"]
    assert metrics["net_asset_value"] == pytest.approx(
        workspace.metrics("valuation")["shareholder_value"], rel=0.15
    )
    assert metrics["scr_accelerated"] == metrics["scr_nested"]
    assert metrics["valuations_accelerated"] <= 12
    for method in ("lsmc", "curve_fitting", "replicating"):
        assert metrics[f"scr_{method}"] == pytest.approx(metrics["scr_nested"], rel=0.1)
    assert "too few to put an upper bound" in (workspace / "data/reports/nested.html").read_text()

    workspace.set({"nested.shards": 1})
    ran = workspace.snakemake("nested")
    assert ran == {"value_shard_1", "compare_shortcuts", "write_nested"}
    assert workspace.metrics("nested") == metrics
    assert not list((workspace / "data/artefacts/nested").glob("*shard_2*"))
