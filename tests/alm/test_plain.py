"""The engine against the plain implementation, with every mechanism on."""

import numpy as np
import pytest
from support import example
from support.plain import PlainFund

from eurofund.alm import project
from eurofund.example import VALUATION_DATE

RULES = {
    "default": {},
    "other rules": {
        "boundary": "ifrs17",
        "allocation": {6: {"bonds": 0.55, "equity": 0.3, "property": 0.1, "cash": 0.05}},
        "dynamic_surrenders": "maximum",
        "reinvestment_maturity": 7,
        "realised_gains": 0,
        "target_rate": {"market_weight": 0.5, "years": 2, "floor": 0.01},
        "profit_sharing": {
            "levers": ["gains", "reserve", "contractual", "margin"],
            "reserve_cap": 0.02,
            "margin_limit": 0.6,
        },
    },
}


@pytest.mark.parametrize("rules", RULES)
def test_the_engine_agrees_with_the_plain_implementation(rules, scenarios):
    tables = example.tables(150)
    if rules != "default":  # with no securing, units are left to mature and to convert
        tables = tables | {"products": tables["products"].assign(securing_years=0)}
    fund = example.fund(tables, **RULES[rules])
    rates, equity = scenarios.rate(10)[:, 10], scenarios.equity[:, 3]
    paths = scenarios.take([rates.argmin(), rates.argmax(), equity.argmin()])
    run = project(fund, paths)
    for at in range(len(paths)):
        plain = PlainFund(tables, VALUATION_DATE, fund, paths.take([at])).project()
        expected = [plain.best_estimate[name] for name in run.groups["product"]]
        expected += [plain.values[name] for name in ("discretionary", "shareholders", "tax")]
        found = [run.discretionary[at], run.shareholder_value[at], run.tax_value[at]]
        np.testing.assert_allclose(
            [*run.by_group["best_estimate"][at], *found], expected, rtol=0, atol=1e-9 * run.assets
        )


def test_the_example_exercises_every_mechanism(scenarios):
    trail = project(example.fund(example.tables(150)), scenarios, detail="paths").trail
    # These need a run-off, a mortality shock, and units that are not secured before maturity.
    unused = {"paid_in_cash", "annuity_result", "unit_maturities", "converted_units"}
    for series in (trail.accounts, trail.flows, trail.positions):
        assert {name for name, values in series.items() if not values.any()} <= unused
