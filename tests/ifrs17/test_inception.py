import datetime as dt

import numpy as np
import pandas as pd
import pytest
from support import example

from eurofund.errors import InputError
from eurofund.ifrs17.inception import at_inception, checked_inception

DATE = dt.date(2025, 7, 2)


def state(years, size, decay):
    """A group whose Risk Adjustment is linear in its estimate and its number of policies."""
    estimate, policies = np.exp(-decay * years), 1 / (1 + 0.07 * years)
    return {
        "current_estimate": size * estimate,
        "policies": size / 100 * policies,
        "risk_adjustment": size * (0.007 * estimate + 0.003 * policies),
    }


GROUPS = {"A": (1e9, 0.05), "B": (1e5, 0.1)}
RUN_OFF = pd.concat(
    [
        pd.DataFrame({"group": name, "year": range(30)} | state(np.arange(30), *terms))
        for name, terms in GROUPS.items()
    ],
    ignore_index=True,
)


def row(name, year, premium_share):
    then = state(year - 2025, *GROUPS[name])
    figures = {"count": then["policies"], "estimate": then["current_estimate"]}
    return {
        "portfolio": name,
        "year": year,
        "premium": premium_share * figures["estimate"],
    } | figures


def test_a_linear_law_is_recovered_in_groups_of_any_size():
    table = pd.DataFrame([row("A", 2020, 1.05), row("B", 2017, 1.002)])
    found = at_inception(table, RUN_OFF, DATE)
    wanted = np.array(
        [state(-years, *GROUPS[g])["risk_adjustment"] for g, years in (("A", 5), ("B", 8))]
    )
    np.testing.assert_allclose(found["risk_adjustment"], wanted, rtol=1e-3)
    margins = (table["premium"] - table["estimate"] - wanted).to_numpy()
    np.testing.assert_allclose(found["service_margin"], [margins[0], 0], rtol=1e-3)
    np.testing.assert_allclose(found["loss_component"], [0, -margins[1]], rtol=2e-3)
    assert (found["back_test_error"].abs() < 0.01 * wanted).all()


def test_the_back_test_shows_a_law_that_is_not_linear():
    early = RUN_OFF.assign(
        risk_adjustment=RUN_OFF["risk_adjustment"] * (1 + (RUN_OFF["year"] == 0))
    )
    found = at_inception(pd.DataFrame([row("A", 2020, 1.05)]), early, DATE)
    assert found["back_test_error"][0] == pytest.approx(-0.01 * 1e9, rel=0.01)


def test_a_negative_extrapolation_is_told_and_taken_as_zero(caplog):
    hedging = RUN_OFF.assign(risk_adjustment=-RUN_OFF["risk_adjustment"])
    found = at_inception(pd.DataFrame([row("A", 2020, 1.05)]), hedging, DATE)
    assert found["risk_adjustment"][0] == 0
    assert "such as A, is negative" in caplog.text


def test_years_add_up_within_a_group_and_other_groups_are_told(caplog):
    rows = [("A", 2010, 1, 100.0, 90.0), ("A", 2020, 2, 300.0, 280.0), ("C", 2020, 1, 1.0, 1.0)]
    table = pd.DataFrame(rows, columns=["portfolio", "year", "count", "premium", "estimate"])
    found = at_inception(table, RUN_OFF, DATE)
    assert found["group"].tolist() == ["A"]
    assert found.loc[0, ["year", "count", "premium"]].tolist() == pytest.approx([2017.5, 3, 400])
    assert "such as C, have no policy" in caplog.text and "such as B, have no row" in caplog.text
    assert at_inception(None, RUN_OFF, DATE).empty


def test_the_examples_rows_never_meet_real_policies(caplog):
    table, products = (example.tables()[name] for name in ("inception", "products"))
    assert len(checked_inception(table, products, 2025, True)) == len(table) > 0
    assert checked_inception(table, products.head(1), 2025, False).empty
    assert "made-up rows are left out" in caplog.text


def test_an_unknown_portfolio_and_a_later_year_are_refused():
    table, products = (example.tables()[name] for name in ("inception", "products"))
    with pytest.raises(
        InputError, match=r"(?s)not one of the portfolios.*after the valuation date"
    ):
        checked_inception(table, products.head(5), 2024, True)
