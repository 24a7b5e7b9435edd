"""Classes, first-level lines, merged rows and exit probabilities."""

import numpy as np
import pandas as pd
import pytest
from support import example, tiny

from eurofund.alm import project
from eurofund.compression.basis import parts_of
from eurofund.compression.merging import merged
from eurofund.compression.methods import portfolio_of
from eurofund.errors import InputError
from eurofund.parameters.compression import CompressionSettings
from eurofund.portfolio.book import AMOUNTS


def by_hand(policies, horizon=5, settings=None, **rates):
    tables = tiny.inputs(policies, **rates)
    return portfolio_of(
        *(tables[name] for name in example.BOOK_TABLES),
        tiny.DATE,
        tiny.flat(0.02, horizon),
        settings or CompressionSettings(),
    )


def test_the_mean_policy_is_that_of_the_papers_figure_4_5():
    ages = [52, 66, 66, 63, 68, 27, 85, 44, 85, 87]
    months = [237, 236, 204, 226, 199, 209, 217, 199, 210, 238]
    reserves = [1000, 2500, 3000, 1200, 4000, 3700, 2000, 5000, 1600, 2700]
    rows = [
        {"age": age, "seniority": month / 12, "euro_reserve": float(reserve)}
        for age, month, reserve in zip(ages, months, reserves, strict=True)
    ]
    points = merged(by_hand(rows).policies, np.array([0, 0, 1, 0, 1, 1, 1, 0, 0, 1]))
    assert points["age"].round().tolist() == [57, 63]
    assert (12 * points["seniority"]).round().tolist() == [215, 212]
    assert points["euro_reserve"].tolist() == [11_300, 15_400]


def test_a_merged_row_takes_the_terms_of_most_of_its_reserves():
    stepping = {"guarantee_end_date": tiny.in_years(4), "later_guaranteed_rate": 0.01}
    rows = [
        {
            "sex": "M",
            "euro_reserve": 3000.0,
            "maturity_date": "2030-01-01",
            "guaranteed_rate": 0.02,
        },
        {"sex": "M", "maturity_date": "2030-01-05", "guaranteed_rate": 0.02},
        {"sex": "F", "guaranteed_rate": 0.02, **stepping},
    ]
    policies = by_hand(rows).policies
    point = merged(policies, np.zeros(3, dtype=int)).iloc[0]
    assert (point["sex"], point["guaranteed_rate"], point["count"]) == ("M", 0.02, 3)
    assert point["maturity_date"] == pd.Timestamp("2030-01-02")
    assert point["guarantee_end_date"] == pd.Timestamp(tiny.in_years(4))
    assert point["later_guaranteed_rate"] == pytest.approx((4 * 0.02 + 0.01) / 5)
    mostly_for_life = merged(policies.iloc[1:].assign(euro_reserve=[1.0, 2.0]), np.zeros(2, int))
    assert mostly_for_life["maturity_date"].isna().all()


def test_lines_conserve_every_amount_of_every_class(portfolio):
    before, after = (
        table.groupby("class")[list(AMOUNTS)].sum()
        for table in (portfolio.policies, portfolio.lines)
    )
    np.testing.assert_allclose(after, before, rtol=1e-12)
    assert len(portfolio.classes) < len(portfolio.lines) < len(portfolio.policies)


def test_a_line_shares_the_terms_of_its_policies(portfolio):
    terms = portfolio.basis.terms(portfolio.policies).drop(columns=[*AMOUNTS, "age"])
    of_lines = portfolio.basis.terms(portfolio.lines).iloc[portfolio.line]
    pd.testing.assert_frame_equal(of_lines[list(terms)].reset_index(drop=True), terms)
    assert (np.floor(of_lines["age"].to_numpy()) == np.floor(portfolio.policies["age"])).all()


def test_bands_of_one_year_lose_almost_nothing_and_wide_ones_more(portfolio, arguments, settings):
    wide = portfolio_of(
        *arguments, settings.model_copy(update={"age_band": 20, "seniority_band": 8})
    )
    fine_error, wide_error = (each.errors(each.lines)["book_error"] for each in (portfolio, wide))
    assert len(wide.lines) < len(portfolio.lines) / 2
    assert fine_error < 1e-5 < 1e-4 < wide_error


def test_the_groups_of_the_scr_are_classes_too(arguments):
    settings = CompressionSettings(classes=())
    classes = portfolio_of(*arguments, settings, groups=("network",)).classes
    assert list(classes) == ["product", "network", "annuity"]
    assert len(classes) == 7 * 4


def test_an_unknown_class_lists_the_known_ones(arguments):
    with pytest.raises(InputError, match=r"compression.classes.*'age'.*Choose from: product"):
        portfolio_of(*arguments, CompressionSettings(classes=("age",)))


def test_exit_probabilities_follow_the_papers_formula():
    rows = [{}, {"age": 60, "maturity_date": tiny.in_years(3)}]
    staying = 0.9 * 0.8
    portfolio = by_hand(rows, q=0.1, total=0.2, partial=0.3)
    exits = portfolio.line_exits[portfolio.line]
    np.testing.assert_allclose(exits[0], staying ** np.arange(5) * (0.1 + 0.9 * 0.2))
    np.testing.assert_allclose(exits[1], [*exits[0, :2], staying**2, 0, 0])


def test_exit_probabilities_are_the_engines(portfolio):
    lines = portfolio.lines.assign(exits=list(portfolio.line_exits))
    savings = lines[lines["product"] != "RETRAITE"]  # where no maturity turns into an annuity
    basis = portfolio.basis
    flows = basis.alone(basis.book(savings), basis.central, detail="mean").trail.flows
    expected = (savings["exits"] * savings["count"]).sum()
    np.testing.assert_allclose(flows["exits"][0].sum(axis=1), expected, rtol=1e-10)


def test_the_flows_of_rows_add_up_to_the_funds(portfolio, fund, scenarios):
    basis = portfolio.basis
    book = basis.rows(portfolio.policies)
    assert sum(len(part.lines) for part in parts_of(book, "row", 100)) == len(book.lines)
    run = project(fund, scenarios.central(), mode="liabilities_only", detail="mean")
    expected = run.trail.flows["value_best_estimate"][0].sum(axis=1)
    # At the horizon the fund also shares the gains on its assets.
    np.testing.assert_allclose(basis.central_flows(book, "row").sum(axis=0)[:-1], expected[:-1])
    assert portfolio.book_values.sum() == pytest.approx(run.best_estimate[0], rel=1e-3)


def test_an_annuitys_reserve_is_its_closed_form():
    portfolio = by_hand({"annuity_amount": 100.0, "euro_reserve": 7.0, "age": 20}, q=0.2)
    assert portfolio.annuity_reserves[0] == pytest.approx(100 * 0.9 / 0.2)
