"""EIOPA's own figures: its curve of 2025-12-31, and its demonstration of the rules of 2027."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from eurofund.errors import InputError
from eurofund.example import market
from eurofund.market import Curve
from eurofund.market.extrapolation import sensitivity_ratio, volatility_adjustment
from eurofund.market.rate_shocks import former_shocks, review_shocks, shocked_market_rates
from eurofund.market.regimes import curves_by_basis, former_curves, review_curves
from eurofund.market.risk_free import basic_curve, build_curves, valuation_curve
from eurofund.parameters.market import CurveSettings
from eurofund.parameters.solvency import Review, SolvencySettings

BEFORE, AFTER = dt.date(2025, 12, 31), dt.date(2027, 3, 31)
SWAPS = pd.DataFrame(
    {
        "maturity": [*range(1, 14), 15, 20, 25, 30, 40, 50],
        "swap_rate": np.array(
            [
                *(2.176, 2.2621, 2.3795, 2.48, 2.569, 2.651, 2.732, 2.8, 2.8631, 2.927, 2.979),
                *(3.027, 3.0779, 3.143, 3.233, 3.25, 3.2431, 3.206, 3.131),
            ]
        )
        / 100,
    }
)


def percents(curve, *maturities):
    return 100 * curve.spot(maturities)


@pytest.fixture(scope="module")
def demonstration():
    return review_curves(SWAPS, AFTER, CurveSettings(adjustment=0.0034), Review())


def test_smith_wilson_gives_the_published_curve():
    quotes = market.curve().drop(columns="spot_with_va")
    curves = build_curves(quotes, CurveSettings(adjustment=0.0014))
    for adjusted, published in (
        (0, [3.285, 3.311, 3.308, 3.305]),
        (1, [3.406, 3.378, 3.348, 3.332]),
    ):
        rates = percents(valuation_curve(curves, adjusted), 30, 60, 100, 150)
        assert rates == pytest.approx(published, abs=0.005)


@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("up", [3.529, 4.065, 4.209, 4.311]),
        ("down", [0.519, 1.975, 2.278, 2.521]),
        ("up_with_va", [3.669, 4.205, 4.349, 4.378]),
        ("down_with_va", [0.659, 2.115, 2.418, 2.588]),
    ],
)
def test_shocks_until_2027(name, published):
    curves = build_curves(market.curve())
    shocked = getattr(former_shocks(basic_curve(curves), valuation_curve(curves, True)), name)
    assert percents(shocked, 1, 10, 20) == pytest.approx(published[:3], abs=0.0006)
    assert percents(shocked, 60) == pytest.approx(published[3], abs=0.005)


def test_negative_rates_rise_by_a_point_and_do_not_fall_until_2027():
    shocked = former_shocks(Curve.flat(-0.005), Curve.flat(-0.005))
    assert shocked.up.spots == pytest.approx(0.005)
    assert shocked.down.spots == pytest.approx(-0.005)


def test_extrapolation_of_2027(demonstration):
    assert 100 * demonstration.summary()["last_liquid_forward_rate"] == pytest.approx(
        3.22488713, abs=1e-8
    )
    basic, adjusted = demonstration.basic, demonstration.adjusted
    assert percents(basic, 1, 20, 60, 150) == pytest.approx([2.076, 3.209, 3.266, 3.287], abs=5e-4)
    assert percents(adjusted, 1, 20, 150) == pytest.approx([2.423, 3.560, 3.340], abs=5e-4)


@pytest.mark.parametrize(
    ("name", "forward", "published"),
    [
        ("up", 4.04702331, {1: 5.482, 20: 4.891, 60: 4.030, 150: 3.682}),
        ("down", 1.01223960, {1: -0.288, 20: 1.105, 60: 2.144, 150: 2.745}),
        ("up_with_va", 4.15903300, {1: 5.841, 20: 5.248, 150: 3.736}),
        ("down_with_va", 1.12424929, {1: 0.051, 20: 1.448, 150: 2.798}),
    ],
)
def test_shocks_of_2027(demonstration, name, forward, published):
    shocked = curves_by_basis(build_curves(SWAPS), demonstration)["2027"]
    rates = percents(getattr(shocked, name), *published)
    assert rates == pytest.approx(list(published.values()), abs=5e-4)
    liquid = shocked_market_rates(demonstration.liquid)[name.startswith("down")]
    rate = demonstration.method.last_liquid_forward(liquid, 0.0034 * name.endswith("va"))
    assert 100 * rate == pytest.approx(forward, abs=1e-8)


def test_the_floor_comes_last(demonstration):
    low = Curve.flat(-0.02)
    shocked = review_shocks(low, low.shifted(0.001), demonstration.method)
    for curve in (shocked.down, shocked.down_with_va):
        assert percents(curve, 1, 7, 20) == pytest.approx([-1.25, -1.25, -0.893])


def test_volatility_adjustment_of_2027():
    ratio = sensitivity_ratio(500_000 - 490_000, 870_000 - 850_000)
    assert ratio == 0.5
    assert volatility_adjustment(0.01, Review(sensitivity_ratio=ratio)) == 0.0043
    own = Review(sensitivity_ratio=ratio, portfolio_multiplier=0.8)
    assert volatility_adjustment(0.01, own) == 0.0034


def test_macro_add_on():
    review = Review(country_spread=0.015, debt_share=0.5)  # half-way from 0.6% to 0.9%
    assert volatility_adjustment(0.004, review) == round(0.85 * (0.004 + 0.5 * 0.0098), 4)


def test_a_published_curve_is_kept_by_the_regime_of_its_date(demonstration):
    published, settings = demonstration.to_frame(), CurveSettings()
    review = review_curves(published, AFTER, settings, Review())
    pd.testing.assert_frame_equal(review.to_frame(), published, atol=1e-13)
    assert (review.adjustment, review.stand_ins) == (0.0034, [])
    former = former_curves(published, AFTER, settings)
    pd.testing.assert_frame_equal(former, build_curves(published.head(20)))
    pd.testing.assert_frame_equal(former_curves(former, BEFORE, settings), former)


def test_stand_ins_are_named_until_the_figures_are_given():
    published, settings = build_curves(market.curve()), CurveSettings()
    review = review_curves(published, BEFORE, settings, Review())
    assert [text.split(":")[0] for text in review.stand_ins] == [
        "Last liquid forward rate",
        "Volatility adjustment",
    ]
    assert review.adjustment == 0.0018  # 14 bp / 65% × 85%
    given = Review(last_liquid_forward_rate=0.0322488713, risk_corrected_spread=0.004)
    review = review_curves(published, BEFORE, settings, given)
    assert (review.adjustment, review.stand_ins) == (0.0034, [])
    assert percents(review.basic, 60, 150) == pytest.approx([3.266, 3.287], abs=1e-3)


def test_a_short_curve_is_refused_from_2027():
    with pytest.raises(InputError, match="ends at 10 years"):
        review_curves(SWAPS.head(10), AFTER, CurveSettings(), Review())


def test_the_regime_follows_the_date_unless_it_is_set():
    days = (dt.date(2027, 1, 29), dt.date(2027, 1, 30))
    assert [SolvencySettings().regime_on(day) for day in days] == [2016, 2027]
    assert SolvencySettings(regime="2016").regime_on(days[1]) == 2016
