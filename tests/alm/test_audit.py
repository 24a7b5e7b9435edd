"""The accounts add up as an auditor would add them, and sensitivities make sense."""

import numpy as np
import pytest
from support import tiny

from eurofund.alm import value
from eurofund.alm.audit import audit_trail
from eurofund.alm.sensitivities import compare_modes, sensitivities, time_value_by_factor
from eurofund.errors import InputError
from eurofund.parameters.valuation import ValuationSettings

SETTINGS = ValuationSettings(audit_scenarios=(9,))


@pytest.fixture(scope="module")
def valuation(fund, scenarios):
    return value(fund, scenarios, detail="mean")


@pytest.mark.parametrize("scenario", ["central", "mean", "scenario 9"])
def test_the_statements_add_up(fund, scenarios, valuation, scenario):
    trail = audit_trail(fund, scenarios, SETTINGS, valuation).query("scenario == @scenario")

    def statement(name):
        rows = trail[(trail["statement"] == name) & (trail["product"] == "")]
        return rows.pivot(index="year", columns="item", values="amount")[rows["item"].unique()]

    def agree(left, right):
        np.testing.assert_allclose(left, right, atol=1e-3)

    sheet, income, sharing, flows = map(
        statement, ("balance_sheet", "income_statement", "profit_sharing", "flows")
    )
    agree(sheet["Total assets"], sheet["Total liabilities"])
    agree(income.loc[:, :"Investment costs"].sum(axis=1), income["Financial income"])
    above = income.loc[:, "Financial income":"Change in the profit-sharing reserve"]
    agree(above.sum(axis=1), income["Result before tax"])
    agree(income.loc[:, "Result before tax":].iloc[:, :3].sum(axis=1), income["Dividend"])
    met = sharing.loc[:, "Met from the contractual share":"Not met"]
    agree(met.sum(axis=1), sharing["Cost of the target rate"])
    agree(sharing.loc[:, "Opening reserve":"Released"].sum(axis=1), sharing["Closing reserve"])
    run = valuation.stochastic.best_estimate
    expected = {"central": valuation.central.best_estimate[0], "mean": run.mean()}.get(
        scenario, run[8]
    )
    agree(flows["Present value"].sum(), expected)
    by_product = trail[(trail["item"] == "Present value") & (trail["product"] != "")]
    agree(by_product["amount"].sum(), expected)


def test_a_scenario_to_audit_must_exist(fund, scenarios, valuation):
    with pytest.raises(InputError, match="Choose from 1 to 256"):
        audit_trail(fund, scenarios, ValuationSettings(audit_scenarios=(257,)), valuation)


def test_sensitivities_have_the_expected_signs(fund, scenarios):
    change = sensitivities(fund, scenarios, SETTINGS).set_index("case")["change"]
    assert (change[["Interest rates -50 bp", "Costs +10%", "Cost inflation +1 point"]] > 0).all()
    assert (change[["Interest rates +50 bp", "Equity -10%", "Property -10%"]] < 0).all()


def test_the_time_value_of_a_guarantee_on_equity_comes_from_equity(scenarios):
    fund = tiny.fund(
        {"guaranteed_rate": 0.01}, {"profit_share": 0.9}, [tiny.holding("equity", 1000)]
    )
    split = time_value_by_factor(fund, scenarios.until(3), SETTINGS).set_index("factor")["tvog"]
    assert split["equity"] == pytest.approx(split["total"], rel=0.05)
    assert split["property"] == pytest.approx(0, abs=1e-6)


def test_liabilities_alone_lack_the_discretionary_benefits(scenarios):
    fund = tiny.fund({"guaranteed_rate": 0.01}, {"profit_share": 0.9}, total=0.1)
    error = compare_modes(fund, scenarios, SETTINGS).set_index("mode")["error"]
    discretionary = value(fund, scenarios).metrics()["discretionary"]
    assert error["liabilities_only"] == pytest.approx(-discretionary, rel=0.02)
