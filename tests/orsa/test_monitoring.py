"""The ratio between closings, on a small fund with shared profits."""

import dataclasses
import json

import numpy as np
import pandas as pd
import pytest
from support import example, tiny

from eurofund.alm.repricing import revalued
from eurofund.market.risk_free import basic_curve
from eurofund.orsa.figures import Formula
from eurofund.orsa.monitoring.fitting import Closing, Monitor, fitting_points
from eurofund.orsa.monitoring.moves import FACTORS, fitted_ranges, moved
from eurofund.orsa.monitoring.tracking import EFFECTS, metrics, track
from eurofund.orsa.monitoring.validation import errors, profiles, surfaces, validation
from eurofund.parameters.plan import MonitoringSettings
from eurofund.parameters.solvency import SolvencySettings
from eurofund.parameters.valuation import ValuationSettings
from eurofund.solvency import assess, with_life_selection

SETTINGS = MonitoringSettings(fit={"points": 64, "validation_points": 3}, checked_dates=2)


@pytest.fixture(scope="module")
def closing():
    assets = [tiny.bond(1000.0, 7, 0.026), tiny.holding("equity", 150.0)]
    fund = tiny.fund(None, {"profit_share": 0.85, "reserve_loading": 0.006}, assets, total=0.05)
    table, formula = example.scenarios(128, 10), Formula(SolvencySettings(), ValuationSettings())
    basic = basic_curve(example.curves())
    return Closing(with_life_selection(fund, table), table, basic, 2016, formula)


@pytest.fixture(scope="module")
def fitted(closing):
    ranges = fitted_ranges(example.tables()["history"], SETTINGS.fit)
    points = fitting_points(ranges, closing.scenarios, SETTINGS.fit, 1)
    figures = closing.revalue(points)
    monitor = Monitor.fit(ranges, points, figures)
    stored = Monitor.from_json(json.loads(json.dumps(monitor.to_json())))
    return stored, validation(closing, monitor, points, figures)


def tracked(closing, monitor, dates, equity, spread=0.0, **settings):
    def table(days, *values):
        columns = dict(zip(("equity", "rate_10y", "government_spread"), values, strict=True))
        return pd.DataFrame({"date": pd.to_datetime(days), **columns})

    closed, indices = table([tiny.DATE], 100, 0.03, 0.0), table(dates, equity, 0.031, spread)
    return track(closing, monitor, indices, closed, tiny.DATE, SETTINGS.model_copy(update=settings))


def test_with_no_dates_it_gives_the_closing_exactly(closing, fitted):
    found = track(closing, fitted[0], None, example.tables()["history"], tiny.DATE, SETTINGS)
    today = assess(closing.fund, closing.scenarios, closing.basic, regime=2016)
    assert found.opening["own_funds"] == pytest.approx(today.own_funds, rel=1e-10)
    assert found.opening["scr"] == pytest.approx(today.scr, rel=1e-10)
    figures = metrics(fitted[1]["validation"], found)
    assert figures["dates"] == 0 and figures["ratio"] is None and not found.warnings


def test_validation_is_by_full_calculation_and_reaches_the_worst_corner(closing, fitted):
    points, shocks = fitted[1].values()
    worst = points.iloc[-1]
    move = worst[list(FACTORS)].to_numpy(float)
    full = assess(*moved(closing.fund, closing.scenarios, closing.basic, move), regime=2016)
    assert worst["ratio"] == pytest.approx(full.ratio, rel=1e-10) == points["ratio"].min()
    assert 0 < errors(points)["own_funds"].abs().max() < 0.01
    by_shock = shocks.set_index("shock")
    assert by_shock["loss"]["equity_type1"] == pytest.approx(
        assess(closing.fund, closing.scenarios, closing.basic, regime=2016).charges.net["equity"]
    )
    assert (by_shock["worst"] < 0.03 * worst["own_funds"]).all()


def test_the_ratio_is_smoothed_split_and_alerted(closing, fitted):
    days = ["2026-01-05", "2026-01-12", "2026-01-19", "2026-03-02"]
    spreads = [-0.001, 0.0003, 0.002, 0.001]
    ratios = tracked(closing, fitted[0], days, 98, spreads, checked_dates=0).dates["ratio"]
    alerts = ((ratios[1] + ratios[3]) / 2, (ratios[2] + ratios[3]) / 2)
    found = tracked(closing, fitted[0], days, 98, spreads, alerts=alerts)
    dates = found.dates
    assert ratios[0] > ratios[1] > ratios[3] > ratios[2]
    means = [ratios[0], ratios[:2].mean(), ratios[1:3].mean(), ratios[3]]
    assert dates["smoothed_ratio"].tolist() == pytest.approx(means)
    assert dates["alert"].tolist() == [0, 0, alerts[1], alerts[0]]
    assert "Alert: on 2026-03-02" in found.warnings[0]
    assert dates[EFFECTS].sum(axis=1).tolist() == pytest.approx(
        list(ratios - found.opening["ratio"])
    )
    market = (closing.fund, closing.scenarios, closing.basic)
    alone = assess(*moved(*market, np.eye(7)[5] * 0.002), regime=2016).ratio
    effect = dates["effect_government_spread"][2]
    assert effect == pytest.approx(alone - found.opening["ratio"], rel=0.1)
    assert dates["effect_rate_level"].std() < 1e-9 < abs(dates["effect_rate_level"][0])
    assert dates["effect_corporate_spread"].abs().max() < 1e-9
    assert found.checks["date"].tolist() == dates["date"][2:].tolist()  # the lowest, the latest
    assert errors(found.checks)["own_funds"].abs().max() < 0.01


def test_leaving_the_range_or_the_regime_is_a_warning(closing, fitted):
    days = ["2026-01-05", "2026-01-06", "2027-02-01"]
    found = tracked(closing, fitted[0], days, [101, 60, 40], alerts=())
    assert found.dates["out_of_range"].tolist() == ["", "equity", "equity"]
    assert "outside the fitted range at 2 of the 3 dates, first on 2026-01-06" in found.warnings[0]
    assert "The rules have changed" in found.warnings[-1]
    assert errors(found.checks)["own_funds"].abs().max() < 0.05  # the tangent does not run away


def test_a_poor_proxy_is_a_warning(closing, fitted):
    richer = dataclasses.replace(closing, fund=revalued(closing.fund, 0.02, 0.0))
    found = tracked(richer, fitted[0], ["2026-01-05"], [101], alerts=())
    assert "off the full calculation" in found.warnings[0]


def test_surfaces_pass_through_the_profiles(closing, fitted):
    even = fitted[0].ranges.assign(low=lambda ranges: -ranges["high"] / 2, high=lambda r: -r["low"])
    monitor = dataclasses.replace(fitted[0], ranges=even)
    alone, pairs = profiles(closing, monitor, 3), surfaces(closing, monitor, 3)
    assert len(pairs.groupby(["first", "second"])) == 21
    along = pairs.query("first == 'equity' and second == 'rate_level' and y == 0")
    assert np.allclose(along["ratio"], alone["ratio"][alone["factor"] == "equity"])
