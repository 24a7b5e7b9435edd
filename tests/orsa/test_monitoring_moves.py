"""Market moves: read from indices, bounded by the history, and applied to a fund."""

import datetime as dt
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from support import example, tiny

from eurofund.example import monitoring
from eurofund.market import Curve
from eurofund.orsa.monitoring.moves import (
    FACTORS,
    fitted_ranges,
    moved,
    observed_moves,
    rate_changes,
)
from eurofund.parameters import Parameters
from eurofund.parameters.plan import MonitoringFit
from eurofund.tables import read_table
from eurofund.workflow.plan_loading import load_indices


def dated(dates, **columns):
    return pd.DataFrame({"date": pd.to_datetime(dates), **columns})


HISTORY = dated(["2025-11-30", "2025-12-31"], equity=[90, 100], property=[50, None], rate_10y=0.03)


def after(fund, **moves):
    move = np.array([moves.get(name, 0.0) for name in FACTORS])
    return moved(fund, tiny.flat(0.02, 12), Curve.flat(0.02), move)


def test_moves_count_from_the_closing_and_gaps_are_held_flat():
    indices = dated(
        ["2026-02-27", "2026-01-15", "2026-01-30"],
        equity=[None, 110, 80],
        property=[45, None, None],
        rate_10y=[0.031, 0.034, 0.025],
    )
    moves, notes = observed_moves(indices, HISTORY, tiny.DATE)
    assert moves["equity"].tolist() == pytest.approx([0.1, -0.2, -0.2])
    assert moves["property"].tolist() == pytest.approx([0, 0, -0.1])
    assert moves["rate_level"].tolist() == pytest.approx([0.004, -0.005, 0.001])
    assert (moves["rate_slope"] == moves["rate_level"]).all()  # the one-year rate stays
    assert not moves["corporate_spread"].any()
    assert any("corporate_spread is missing, and is held flat" in note for note in notes)
    assert any("equity is missing at 1 of the 3 dates" in note for note in notes)
    assert not any("rate_10y" in note for note in notes)


def test_the_file_s_own_closing_value_comes_before_the_history_s():
    indices = dated(["2025-12-31", "2026-01-02"], equity=[5000, 4500])
    assert observed_moves(indices, HISTORY, tiny.DATE)[0]["equity"].item() == pytest.approx(-0.1)


def test_a_missing_or_old_closing_value_is_told():
    indices = dated(["2027-01-04", "2027-01-05"], equity=120, corporate_spread=[0.01, 0.012])
    moves, notes = observed_moves(indices, HISTORY, dt.date(2026, 12, 31))
    assert moves["corporate_spread"].tolist() == pytest.approx([0, 0.002])
    assert any("count from 2027-01-04" in note for note in notes)
    assert any("value of 2025-12-31, long before" in note for note in notes)


def test_the_year_after_the_reference_closing(reference_data):
    history = read_table(reference_data / "closing_2025-01-31/history.csv", "history")
    indices = read_table(reference_data / "market/history_2025.csv", "monitoring")
    moves = observed_moves(indices, history, dt.date(2025, 1, 31))[0]
    expected = [8149.5 / 7950.17 - 1, 127.8877 / 126.5848 - 1, 0.0053, 0.00747, 0.00341, 0, 0]
    assert len(moves) == 11 and moves.iloc[-1].tolist() == pytest.approx(expected)


def test_ranges_are_past_quarters_or_given_or_assumed(caplog):
    dates = pd.date_range(end="2025-12-31", periods=61, freq="ME")
    history = dated(dates, equity=np.resize([100, 100, 100, 80, 80, 80], 61), rate_10y=0.02)
    settings = MonitoringFit(ranges={"property": (-0.5, 0.1)})
    ranges = fitted_ranges(history, settings).set_index("factor")
    assert ranges.loc["equity"].tolist() == [pytest.approx(-0.2), pytest.approx(0.25), "history"]
    assert ranges.loc["property"].tolist() == [-0.5, 0.1, "given"]
    assert ranges.loc["rate_slope", "source"] == "assumed" and "rate_slope" in caplog.text
    assert (ranges["low"] < 0).all() and (ranges["high"] > 0).all()


@pytest.mark.parametrize("ranges", [{"equity": (0.1, 0.3)}, {"rate_level": (-0.5, 0.5)}])
def test_an_odd_range_is_refused(ranges):
    with pytest.raises(ValidationError, match="give"):
        MonitoringFit(ranges=ranges)


def test_the_curve_goes_through_the_three_observed_rates():
    changes = rate_changes(np.array([1.0, 10, 20, 150]), 0.005, 0.007, 0.003)
    assert changes[:3] == pytest.approx([-0.002, 0.005, 0.008])
    assert 0 < changes[3] < 0.002


def test_each_holding_follows_its_own_market():
    assets = [
        tiny.bond(80.0, 10, nominal=100.0),
        tiny.bond(70.0, 10, nominal=100.0, asset_class="corporate_bond"),
        *(tiny.holding(name, 100.0) for name in ("equity", "property", "cash")),
    ]
    mix = {"equity": 0.5, "property": 0.1, "bonds": 0.4, "government_share": 1, "bond_duration": 10}
    fund = tiny.fund({"unit_linked_reserve": 1.0}, assets=assets, unit_linked=mix)
    moves = {"equity": -0.3, "property": 0.1, "government_spread": 0.002, "corporate_spread": 0.01}
    shocked, table, basic = after(fund, rate_level=0.01, **moves)
    bond = (1.02 / 1.03) ** 10 * np.exp([-0.02, -0.1])
    assert shocked.assets.market_value == pytest.approx([*([80, 70] * bond), 70, 110, 100])
    units = shocked.total_assets() - shocked.assets.market_value.sum()
    assert units == pytest.approx(0.5 * 0.7 + 0.1 * 1.1 + 0.4 * bond[0])
    assert table.deflator[0, 10] == pytest.approx(1.03**-10) == basic.discount(10)
    assert after(fund)[0].assets.market_value == pytest.approx(fund.assets.market_value, rel=1e-14)


@pytest.mark.parametrize(("example_policies", "rows"), [(True, 64), (False, 0)])
def test_the_example_s_indices_never_stand_beside_real_policies(tmp_path, example_policies, rows):
    made_up = monitoring.indices(example.tables()["history"], np.random.default_rng(1))
    made_up.to_csv(tmp_path / "indices.csv", index=False)
    job = SimpleNamespace(
        inputs={"monitoring": str(tmp_path / "indices.csv")},
        parameters=Parameters(valuation_date=tiny.DATE),
        read=lambda name: {"made_up": example_policies},
    )
    moves = observed_moves(load_indices(job), example.tables()["history"], tiny.DATE)[0]
    assert len(moves) == rows
