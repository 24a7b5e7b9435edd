import dataclasses

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import example

from eurofund.alm import project
from eurofund.errors import InputError
from eurofund.parameters.proxies import ProxyDataSettings
from eurofund.proxies import scenario_paths
from eurofund.proxies.features import market_moves
from eurofund.proxies.search import folds_of
from eurofund.proxies.sets import FULL, TrainingSets, split, tied_batches
from eurofund.proxies.vendor_sets import vendor_sets


def fingerprints(part):
    return {path.tobytes() for path in part.paths}


def test_the_test_set_is_the_closing_and_no_scenario_of_it_is_trained_on(sets, fund, table):
    np.testing.assert_array_equal(sets.of("test").values, project(fund, table).best_estimate)
    parts = [
        sets.of(*FULL),
        sets.of("test"),
        sets.of("control"),
        sets.of("test", generator="wilder"),
    ]
    assert [len(part) for part in parts] == [601, 256, 1024, 160]
    assert len(set().union(*map(fingerprints, parts))) == sum(map(len, parts))


def test_extra_scenarios_range_from_calm_to_wilder_than_the_market(sets):
    volatility = market_moves(sets.of("extra").paths)["equity"].std(axis=1)
    market = market_moves(sets.of("paper").paths)["equity"].std(axis=1)
    assert volatility.min() < 1e-5 < market.min()
    assert np.quantile(volatility, 0.98) > np.quantile(market, 0.9)


def test_stored_sets_are_a_scenario_table(sets):
    scenarios, results = sets.of("paper").to_frames()
    np.testing.assert_array_equal(
        TrainingSets.from_frames(scenarios, results).paths, sets.of("paper").paths
    )
    np.testing.assert_allclose(scenario_paths(scenarios), sets.of("paper").paths, rtol=1e-6)


def test_a_ready_made_table_is_split_by_batch(maker):
    sets = maker.made(example.calibration().models, {}, ready_made=True)
    assert len(sets.of("test")) == 64
    assert not set(sets.of("test").batch) & set(sets.of(*FULL).batch[:-1])
    assert not fingerprints(sets.of("test")) & fingerprints(sets.of(*FULL))


@given(
    st.lists(st.integers(0, 30), min_size=2).filter(lambda b: len(set(b)) > 1), st.floats(0.05, 0.9)
)
def test_no_batch_is_split(batch, share):
    whole = TrainingSets.one("", np.zeros(len(batch)), 0.0, np.array(batch))
    parts = split(whole, share, 3, np.random.default_rng(0))
    tested, trained = set(parts.of("test").batch), set(parts.of("paper", "extra").batch)
    assert tested and trained and not tested & trained
    assert pd.Series(folds_of(whole.batch, 3)).groupby(batch).nunique().max() == 1


def test_independent_scenarios_are_not_tied():
    table = example.scenarios(200, 10, sampling="plain")
    assert len(set(tied_batches(scenario_paths(table), table.batch))) == 200


@dataclasses.dataclass
class Vendor:
    """Antithetic pairs, in no order and with no word of it. A result is its pair's number."""

    def __post_init__(self):
        self.table = example.scenarios(200, 10, sampling="antithetic")
        self.numbers = 10 + 3 * np.random.default_rng(0).permutation(200)
        frame = self.table.to_frame().drop(columns="batch")
        self.scenarios = frame.assign(scenario=self.numbers[frame["scenario"] - 1])
        self.results = pd.DataFrame(
            {"scenario": self.numbers, "best_estimate": self.table.batch * 1.0, "central": False}
        )

    def sets(self, *more, rows=slice(None), curve=None):
        results = pd.concat([self.results[rows], *(pd.DataFrame([row]) for row in more)])
        settings = ProxyDataSettings(paper_scenarios=40)
        return vendor_sets(self.scenarios, results, curve or self.table.curve, settings)


def test_a_vendors_unmarked_pairs_stay_together():
    vendor = Vendor()
    sets = vendor.sets()
    assert [len(sets.of(name)) for name in ("test", "paper", "extra")] == [50, 40, 110]
    assert not set(sets.of("test").values) & set(sets.of(*FULL).values)
    rows = pd.Index(vendor.numbers).get_indexer(sets.results["number"])
    np.testing.assert_array_equal(sets.paths, scenario_paths(vendor.table)[rows])
    np.testing.assert_array_equal(sets.values, vendor.table.batch[rows])


def test_scenarios_with_no_result_are_controls_unless_their_twin_has_one():
    assert len(Vendor().sets(rows=slice(101)).of("control")) == 98


def test_the_central_scenario_is_built_only_on_the_tables_own_curve():
    vendor, central = Vendor(), {"scenario": 0, "best_estimate": 7.5, "central": True}
    found = vendor.sets(central).of("central")
    np.testing.assert_allclose(found.paths, scenario_paths(vendor.table.central()), rtol=1e-6)
    assert found.values.tolist() == [7.5]
    with pytest.raises(InputError, match=r"does not start from inputs\.curve"):
        vendor.sets(central, curve=vendor.table.curve.shifted(0.001))


def test_a_central_scenario_in_the_table_is_never_tested_on():
    vendor = Vendor()
    vendor.results.loc[5, "central"] = True
    sets = vendor.sets()
    assert sets.results.query(f"number == {vendor.numbers[5]}")["set"].tolist() == ["central"]


def test_wrong_results_are_refused():
    vendor, row = Vendor(), {"scenario": 11, "best_estimate": 1.0, "central": False}
    with pytest.raises(InputError, match="11 is not in the scenario table"):
        vendor.sets(row)
    with pytest.raises(InputError, match="second central"):
        vendor.sets(row | {"central": True}, row | {"scenario": 12, "central": True})
    with pytest.raises(InputError, match="20 results are too few"):
        vendor.sets(rows=slice(20))
