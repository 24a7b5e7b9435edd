import numpy as np
import pytest
from support import example

from eurofund.alm import advance, project, value
from eurofund.errors import InputError
from eurofund.market.risk_free import basic_curve
from eurofund.orsa.later_value import (
    evenly_ordered,
    inner_table,
    later_curve,
    later_scenarios,
    net_asset_values,
)
from eurofund.scenarios.real_world import RealWorldModel


@pytest.fixture(scope="module")
def paths():
    model = RealWorldModel.estimate(example.tables()["history"])
    return model.table(basic_curve(example.curves()), model.draw(4, 3))


@pytest.mark.parametrize("years", [1, 5])
def test_with_no_volatility_the_later_value_is_the_rest_of_the_projection(fund, scenarios, years):
    central = scenarios.central()
    # Real paths lie around the basic curve: with no adjustment, today's table is one.
    past = central.until(years)
    later = advance(fund, past)
    forward = central.curve.forward(years)
    rest = later_scenarios(central, past, 0, years)
    assert rest.deflator[0] == pytest.approx(forward.discount(np.arange(31 - years)))
    deflators = past.deflator[0, 1:]
    whole, left = project(fund, central), project(later[0], rest)
    paid = later.yearly["paid"].sum()
    assert paid + deflators[-1] * left.best_estimate == pytest.approx(whole.best_estimate, 1e-11)
    worth = later.yearly["dividend"] @ deflators + deflators[-1] * net_asset_values(later[0], rest)
    assert worth == pytest.approx(whole.shareholder_value, 1e-9)


def test_the_later_table_starts_from_the_path_s_curve_with_today_s_adjustment(scenarios, paths):
    table = later_scenarios(scenarios, paths, 2, 3)
    for maturity in (1, 10, 30):
        adjustment = scenarios.curve.spot(maturity) - paths.curve.spot(maturity)
        assert adjustment > 0
        assert table.rate(maturity)[:, 0] == pytest.approx(paths.rate(maturity)[2, 3] + adjustment)
    assert later_curve(paths, 2, 3).discount(45) == pytest.approx(paths.price(45)[2, 3])
    assert table.horizon() == 27
    assert later_scenarios(scenarios, paths, 2, 3, rolling=True).horizon() == 30
    np.testing.assert_allclose(
        table.deflator * table.equity, (scenarios.deflator * scenarios.equity)[:, :28]
    )


def test_a_date_beyond_the_table_is_refused(scenarios, paths):
    with pytest.raises(InputError, match=r"Raise scenarios\.horizon"):
        later_scenarios(scenarios.until(3), paths, 0, 3)


def test_the_net_asset_value_is_the_valuation_s(fund, scenarios):
    figures = value(fund, scenarios).metrics()
    expected = figures["assets"] - figures["best_estimate"] - figures["tax_value"]
    assert net_asset_values(fund, scenarios).mean() == pytest.approx(expected, 1e-6)


def test_a_smaller_table_draws_evenly_and_keeps_pairs(scenarios):
    assert sorted(evenly_ordered(scenarios)) == list(range(256))
    assert np.bincount(inner_table(scenarios, 64).batch).tolist() == [4] * 16
    paired = inner_table(example.scenarios(64, 5, sampling="antithetic"), 10)
    assert np.bincount(paired.batch).tolist() == [2] * 5
    assert len(inner_table(scenarios, 1000)) == 256
