"""The constraints SC1 to SC5, against their definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError
from scipy.special import ndtri

from eurofund.orsa.plan.business import every_point
from eurofund.orsa.plan.needs import fans, shortfalls, solvency_needs, stress_need
from eurofund.parameters.plan import OrsaSettings

TODAY = 100.0


def random_positions(seed, paths=40, years=3):
    random, size = np.random.default_rng(seed), paths * years
    positions = every_point(paths, years).assign(
        own_funds=TODAY + 30 * random.standard_normal((paths, years)).cumsum(axis=1).ravel(),
        scr=random.uniform(40, 70, size),
        deflator=random.uniform(0.8, 1, size),
        dividends=random.uniform(0, 9, size),
    )
    return positions.assign(ratio=positions["own_funds"] / positions["scr"])


def met(positions, capital, ratio, before):
    """By [path, year], with this much own funds today."""
    funds = positions["own_funds"] + before * positions["dividends"]
    funds = funds + (capital - TODAY) / positions["deflator"]
    return (funds / positions["scr"] >= ratio).to_numpy().reshape(-1, positions["year"].max())


@given(st.integers(0, 999), st.sampled_from([0.5, 0.85, 0.9, 0.93, 0.975]), st.floats(0.5, 2))
def test_each_need_is_the_least_capital_that_meets_its_constraint(seed, confidence, ratio):
    positions = random_positions(seed)
    needs = solvency_needs(positions.sample(frac=1, random_state=1), TODAY, confidence, ratio)
    needs = needs.set_index("constraint")
    for column, before in (("need", False), ("before_dividends", True)):
        for extra in (1e-6, -1e-6):
            capital = needs[column] + extra
            odds = [
                met(positions, capital["SC1"], 0, before).mean(axis=0).min(),
                met(positions, capital["SC2"], 0, before).all(axis=1).mean(),
                met(positions, capital["SC3"], ratio, before).mean(axis=0).min(),
                met(positions, capital["SC4"], ratio, before).all(axis=1).mean(),
            ]
            assert [each >= confidence for each in odds] == [extra > 0] * 4
            everywhere = stress_need(positions, TODAY, ratio)[column] + extra
            assert met(positions, everywhere, ratio, before).all() == (extra > 0)
    assert (needs["low"] <= needs["need"]).all() and (needs["need"] <= needs["high"]).all()


def test_the_interval_holds_the_normal_law_s_need():
    true, held = 30 * ndtri(0.95), []
    for seed in range(100):
        positions = random_positions(seed, 400, 1).assign(deflator=1.0)
        need = solvency_needs(positions, TODAY, 0.95, 1.0).iloc[0]
        held.append(need["low"] <= true <= need["high"])
    assert 0.9 <= np.mean(held) < 1


def test_shortfalls_count_years_and_whole_paths():
    positions = every_point(4, 2).assign(ratio=[0.9, 1.3, 1.2, 0.8, 1.0, 1.0, 2.0, 1.4])
    table = shortfalls(positions, (1.5, 1.0, 1.0))
    assert table.to_numpy().tolist() == [
        [1.0, 1, 0.25, 0.25],
        [1.0, 2, 0.25, 0.5],
        [1.5, 1, 0.75, 0.75],
        [1.5, 2, 1.0, 1.0],
    ]


def test_fans_start_from_the_closing():
    table = fans(random_positions(1, 4000), {"own_funds": TODAY, "scr": 50, "ratio": 2})
    funds = table[table["figure"] == "own_funds"].set_index("year")
    assert (funds.loc[0, "q005":] == TODAY).all()
    assert funds["q95"].tolist() == pytest.approx(TODAY + 30 * 1.645 * np.sqrt(range(4)), rel=0.03)


def test_a_confidence_needs_enough_paths():
    with pytest.raises(ValidationError, match="raise paths"):
        OrsaSettings(paths=100, confidence=0.995)
