import dataclasses

import numpy as np
import pytest
from support import example

from eurofund.alm import project
from eurofund.parameters.market import ScenarioSettings
from eurofund.parameters.proxies import ProxyDataSettings
from eurofund.parameters.solvency import SolvencySettings
from eurofund.proxies.closing_sets import ClosingPlan, ClosingSets
from eurofund.proxies.closings import Closing
from eurofund.proxies.conditions import column
from eurofund.solvency import assess


@pytest.fixture(scope="module")
def plan(fund, table):
    today = Closing(fund, table.curve, example.calibration().models)
    settings = ProxyDataSettings(closings=6, closing_scenarios=8)
    small = table.take(slice(64))
    return ClosingPlan(today, small, ScenarioSettings(), [], settings, SolvencySettings(), 2016)


@pytest.fixture(scope="module")
def made(plan):
    return plan.made()


def test_with_no_volatility_a_later_closing_is_on_the_forward_curve(plan):
    calm = dataclasses.replace(plan.today, models=plan.today.models.scaled(0.0))
    later = calm.later(2, 1, "test")
    np.testing.assert_allclose(
        later.curve.spots[:100], calm.curve.forward(2).spots[:100], atol=1e-9
    )
    assert later.fund.book.lives["age"].min() == calm.fund.book.lives["age"].min() + 2


def test_the_test_closing_is_later_than_any_in_training(made, plan):
    assert made.closings["set"].value_counts().to_dict() == {
        "training": 7, "validation": 1, "hold_out": 1, "test": 5,
    }  # fmt: skip
    training, test = made.of("training").conditions, made.of("test").conditions
    repaid = [
        (column(each, "bond_flows") * column(each, "size"))[:, 1] for each in (training, test)
    ]
    assert np.abs(repaid[0] / repaid[1][0] - 1).min() > 1e-3
    run = project(plan.today.fund, plan.table)
    np.testing.assert_array_equal(made.of("hold_out").results[:, 0], run.discretionary)


def test_the_shocks_are_the_standard_formulas(made):
    def opening(case, name):
        conditions = made.of("test", case).conditions
        return (column(conditions, name) * column(conditions, "size"))[0, 0]

    ratio = opening("property", "property_held") / opening("central", "property_held")
    assert ratio == pytest.approx(0.75)
    rates = [opening(case, "central_rate") for case in ("interest_down", "central", "interest_up")]
    assert rates == sorted(set(rates))


def test_stored_closings_come_back_the_same(made):
    again = ClosingSets.from_frames(made.to_frames())
    for stored, original in zip(again.data, made.data, strict=True):
        np.testing.assert_array_equal(stored, original)


def test_with_past_closings_today_is_the_test_and_the_latest_comes_first(plan):
    past = [plan.today.moved(np.random.default_rng(seed)) for seed in (1, 2)]
    sets, fund = dataclasses.replace(plan, past=past).made(), plan.today.fund
    assert sets.closings.query("set == 'training'")["rank"].tolist() == [1, 2] * 4
    first = column(sets.of("training").conditions, "central_rate")[0, 0]
    assert first == pytest.approx(past[1].curve.spot(10))
    np.testing.assert_array_equal(
        sets.of("test").results[:, 1], project(fund, plan.table).best_estimate
    )
    true = assess(fund, plan.table, regime=2016).scr
    assert sets.closings.query("set == 'test'")["scr"].iloc[0] == true
