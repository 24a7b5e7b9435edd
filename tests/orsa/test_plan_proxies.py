"""The plan's proxies, on a small fund with shared profits and new business."""

import numpy as np
import pytest
from support import example, tiny

from eurofund.market.risk_free import basic_curve
from eurofund.orsa.figures import WHOLE, stacked, subset, unstacked
from eurofund.orsa.plan import proxies
from eurofund.orsa.plan.business import build_plan, every_point
from eurofund.orsa.plan.outlook import outlook
from eurofund.orsa.plan.stresses import stressed_positions
from eurofund.parameters.plan import OrsaSettings
from eurofund.scenarios.real_world import RealWorldModel
from eurofund.tables.catalogue import schema_of
from eurofund.tables.reading import conform

SIZES = {"lsmc_points": 48, "curve_fitting_points": 24, "curve_fitting_scenarios": 128}
SETTINGS = OrsaSettings(years=2, paths=40, proxies=SIZES, checks=3, stresses={})


@pytest.fixture(scope="module")
def plan():
    terms = {
        "product": {"profit_share": 0.85, "reserve_loading": 0.006},
        "assets": [tiny.bond(1000.0, 7, 0.026), tiny.holding("equity", 150.0)],
        "total": 0.05,
    }
    tables = tiny.inputs(**terms)
    tables["policies"] = conform(tables["policies"], schema_of("policies"))
    model = RealWorldModel.estimate(example.tables()["history"])
    market = (example.scenarios(128, 10), basic_curve(example.curves()), model)
    return build_plan(tiny.fund(**terms), *market, tables, tiny.DATE, years=2)


@pytest.fixture(scope="module")
def results(plan):
    design, points = proxies.fitting_points(plan, SETTINGS.proxies, 1)
    shards = (stacked(plan.revalue(design, points.iloc[first::2])) for first in range(2))
    fitted = (plan.describe(design, points), unstacked(*shards))
    found = {method: proxies.fit_proxy(method, *fitted) for method in proxies.METHODS}
    factors = proxies.real_world_factors(plan, SETTINGS.paths, 1)
    positions = proxies.proxied_positions(plan, found, plan.describe(factors, every_point(40, 2)))
    checks = proxies.checked_positions(plan, factors, positions, SETTINGS.checks)
    return positions, checks, stressed_positions(plan, {}), plan.opening()


def test_subsets_share_out_the_table():
    table = example.scenarios(128, 10)
    parts = [subset(table, 40, number).equity[:, 1] for number in range(3)]
    assert sorted(np.concatenate(parts)) == sorted(table.equity[:, 1])
    assert subset(table, 40, WHOLE) is table and subset(table, 100, 0) is table


def test_points_are_dealt_evenly_over_years_and_subsets(plan):
    points = proxies.fitting_points(plan, SETTINGS.proxies, 1)[1]
    own = points[(points["method"] == "lsmc") & ~points["anchor"]]
    assert own["year"].value_counts().tolist() == own["subset"].value_counts().tolist() == [24, 24]
    assert own["path"].is_unique


def test_both_proxies_follow_the_full_calculation(results):
    checks = results[1]
    assert len(checks) == 2 * 2 * 3
    for _, rows in checks.groupby("method"):
        for name in ("own_funds", "scr"):
            assert 0 < (rows[f"proxy_{name}"] - rows[name]).std() < 0.25 * rows[name].std()


def test_the_outlook_follows_the_chosen_method(results):
    needs = {}
    for method in proxies.METHODS:
        found = outlook(*results, SETTINGS.model_copy(update={"method": method}))
        table = found.tables["needs"].set_index(["method", "constraint"])["need"]
        assert found.metrics["need_sc4"] == table[method, "SC4"] >= table[method, "SC3"]
        assert found.metrics["need_sc5"] is None
        needs[method] = found.metrics["need_sc4"]
    assert 0 < abs(needs["lsmc"] / needs["curve_fitting"] - 1) < 0.1


def test_a_poor_proxy_is_told(results, caplog):
    positions, checks, *others = results
    wrong = checks.assign(proxy_scr=1.2 * checks["scr"])
    assert outlook(positions, wrong, *others, SETTINGS).metrics["scr_error"] > 0.15
    assert "orsa.proxies.lsmc_points" in caplog.text
