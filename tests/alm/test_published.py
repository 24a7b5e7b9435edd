"""Published values, and a closed form."""

import dataclasses

import numpy as np
import pytest
from scipy.stats import norm
from support import tiny

from eurofund.alm import value


@pytest.mark.parametrize(
    ("guarantee", "rates", "published"),
    [
        (0.0, (0.04, 0.06, 0.01), 994.75),
        (0.03, (0.04, 0.06, 0.01), 1001.85),
        (0.0, (0.04,), 994.23),
    ],
)
def test_ebrotie_tables_1_1_to_1_4(guarantee, rates, published):
    fund = tiny.fund({"guaranteed_rate": guarantee}, {"profit_share": 0.85})
    assert tiny.estimate(fund, tiny.one_year_at(*rates)) == pytest.approx(published, abs=0.005)


def test_a_yearly_guarantee_on_an_equity_fund_is_a_strip_of_calls():
    rate, volatility, guarantee, share, years, count = 0.03, 0.2, 0.01, 0.85, 5, 40_000
    table = tiny.flat(rate, years).take(np.zeros(count, dtype=int))
    steps = (
        volatility * np.random.default_rng(1).standard_normal((count, years)) - volatility**2 / 2
    )
    noise = np.exp(np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1))
    table = dataclasses.replace(table, equity=table.equity * noise, batch=np.arange(count))
    fund = tiny.fund(
        {"guaranteed_rate": guarantee}, {"profit_share": share}, [tiny.holding("equity", 1000)]
    )
    figures = value(fund, table).metrics()

    strike = 1 + guarantee / share
    d = np.log((1 + rate) / strike) / volatility + volatility / 2
    call = norm.cdf(d) - strike / (1 + rate) * norm.cdf(d - volatility)
    floor = (1 + guarantee) / (1 + rate)
    assert figures["best_estimate_ci95"] < 2
    assert figures["best_estimate"] == pytest.approx(
        1000 * (floor + share * call) ** years, abs=2 * figures["best_estimate_ci95"]
    )
    assert figures["guaranteed"] == pytest.approx(1000 * floor**years)
