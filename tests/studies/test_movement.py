"""Each kind of change lands in its own step, and the steps add up."""

import dataclasses

import pandas as pd
import pytest
from support import example

from eurofund.example import VALUATION_DATE
from eurofund.market import basic_curve, build_curves, valuation_curve
from eurofund.parameters import Parameters
from eurofund.reports.movement import movement_page
from eurofund.scenarios import generate
from eurofund.solvency import assess
from eurofund.studies.movement import Version, movement

SMALL = {"valuation_date": VALUATION_DATE, "scenarios": {"count": 64, "horizon": 8}}
SOLVENCY = {"groups": ["product"]}


def version(tables, **changes):
    parameters = Parameters(**SMALL, solvency=SOLVENCY, **changes)
    curves, models = build_curves(tables["curve"]), example.calibration().models
    table = generate(
        models, valuation_curve(curves, True), parameters.scenarios, seed=parameters.seed
    )
    fund = example.fund(tables, **changes.get("fund", {}))
    found = assess(fund, table, basic_curve(curves), parameters.solvency, regime=2016)
    figures = {"best_estimate": found.best_estimate + found.surplus_funds}
    return Version(
        parameters, tables, table, figures | {"own_funds": found.own_funds, "scr": found.scr}
    )


@pytest.fixture(scope="module")
def old():
    return version(example.tables(100))


def steps(old, new):
    moves = movement(old, new).set_index("step")
    pd.testing.assert_series_equal(moves.iloc[:-1].sum(), moves.loc["to"], check_names=False)
    assert moves.loc["to", "scr"] == new.figures["scr"]
    return moves


def moved(moves):
    amounts = moves.iloc[1:-1].drop(columns="ratio")
    return amounts.index[(amounts.abs() > 0.01).any(axis=1)].tolist()


def test_a_fall_in_rates_moves_the_bonds_with_the_market(old):
    curve = old.tables["curve"]
    lower = curve.assign(spot=curve["spot"] - 0.005, spot_with_va=curve["spot_with_va"] - 0.005)
    moves = steps(old, version(old.tables | {"curve": lower}))
    # The new holdings are the old ones at the old prices, so later steps take the gain back.
    assert moved(moves) == ["market", "book", "assets"]
    assert moves.loc["market", "best_estimate"] > 0 > moves.loc["assets", "best_estimate"]


def test_a_new_product_comes_with_the_book_and_does_not_eat_own_funds(old):
    policies, products = old.tables["policies"], old.tables["products"]
    added = policies[policies["product"] == "LIVRET"].assign(product="NEW")
    tables = old.tables | {
        "policies": pd.concat(
            [policies, added.assign(policy_id="N" + added["policy_id"])], ignore_index=True
        ),
        "products": pd.concat(
            [products, products.query("product == 'LIVRET'").assign(product="NEW")],
            ignore_index=True,
        ),
    }
    moves, written = steps(old, version(tables)), added["euro_reserve"].sum()
    assert moved(moves) == ["book", "assets"]
    assert moves.loc["book", "best_estimate"] == pytest.approx(written, rel=0.1)
    assert abs(moves.loc["book", "own_funds"]) < 0.1 * written


def test_rules_a_seed_and_a_change_of_code_are_told_apart(old):
    new = version(old.tables, fund={"investment_cost": 0.003})
    new = dataclasses.replace(new, figures=new.figures | {"scr": new.figures["scr"] + 1000})
    moves = steps(old, new)
    assert moved(moves) == ["assumptions", "remainder"]
    assert moves.loc["remainder", "scr"] == pytest.approx(1000)
    assert "&lt;old&gt;" in movement_page(moves.reset_index(), "<old>", "new").html()
    assert moved(steps(old, version(old.tables, seed=2))) == ["model"]
