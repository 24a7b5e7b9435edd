import datetime as dt

import numpy as np
import pytest
from support import example, markets

from eurofund.alm import value
from eurofund.example import VALUATION_DATE
from eurofund.parameters.market import CalibrationSettings, ScenarioSettings
from eurofund.parameters.solvency import SolvencySettings
from eurofund.parameters.studies import CalibrationStudySettings
from eurofund.parameters.valuation import ValuationSettings
from eurofund.solvency import assess
from eurofund.solvency.assessment import shocked_curves
from eurofund.studies.choices import choices
from eurofund.studies.recalibration import Basis, Market, recalibrate

SMALL = ScenarioSettings(count=256, horizon=20, rate_model="hull_white")


def by_name(quotes=None, date=VALUATION_DATE, **settings):
    quotes = example.tables()["swaptions"] if quotes is None else quotes
    return {c.name: c for c in choices(quotes, date, SMALL, CalibrationStudySettings(**settings))}


def points(choice):
    chosen = choice.quotes[choice.quotes["weight"] > 0]
    return set(zip(chosen["expiry"], chosen["tenor"], strict=True))


def test_the_example_allows_every_choice():
    found = by_name()
    assert not any(choice.obstacle for choice in found.values())
    arms = (1, 2, 3, 5, 7, 10)
    assert points(found["5 × 5 cross"]) == {(5, n) for n in arms} | {(n, 5) for n in arms}
    consensus = found["Local market consensus"].quotes
    np.testing.assert_array_equal(consensus["weight"].fillna(0), consensus["hedge_weight"])


def test_an_average_takes_the_months_up_to_the_valuation_date():
    quotes = example.tables()["swaptions"]
    one = "expiry == 5 and tenor == 10 and strike_spread == 0"
    mean = by_name(date=dt.date(2025, 6, 30))["Mean over 3 months (3 dates)"].quotes.query(one)
    spring = quotes[quotes["date"].dt.month.isin([4, 5, 6])].query(one)
    assert mean["normal_vol"].item() == pytest.approx(spring["normal_vol"].mean())


def test_a_quote_given_no_weight_stays_out_of_every_basket():
    quotes = example.tables()["swaptions"]
    quotes = quotes.assign(weight=(quotes["tenor"] != 2) * 1.0)
    assert (5, 2) not in points(by_name(quotes)["5 × 5 cross"])


def test_higher_past_volatility_raises_the_estimate_and_what_cannot_run_is_told(fund, caplog):
    quotes = example.tables()["swaptions"].drop(columns="hedge_weight")
    quotes = quotes.assign(normal_vol=quotes["normal_vol"].mask(quotes["date"] < "2025-12", 0.012))
    grids = [{"expiries": (5, 5), "tenors": (5, 5)}]
    chosen = by_name(
        quotes, crosses=(), grids=grids, averages=(1, 12, 24), rate_models=(), equity_models=()
    )
    inputs = markets.market()
    curve, others = inputs["curve"], (inputs["equity_options"], inputs["history"])
    market = Market(curve, curve, *others, CalibrationSettings(), SMALL, seed=1)
    solvency = SolvencySettings()
    basis = Basis(shocked_curves(curve, curve, 2016, solvency), 2016, solvency, ValuationSettings())
    study = recalibrate(fund, market, basis, chosen.values())

    closing, averaged = study.results.itertuples()
    table = markets.drawn(markets.fitted("hull_white"), count=256, horizon=20)
    assert closing.best_estimate == pytest.approx(value(fund, table).metrics()["best_estimate"])
    assert closing.own_funds == pytest.approx(assess(fund, table, regime=2016).own_funds)
    assert averaged.best_estimate - closing.best_estimate > averaged.change_ci95 > 0
    assert study.metrics()["own_funds_min"] == averaged.own_funds < closing.own_funds
    reasons = ("too thin", "several dates", "no more dates", "hedge_weight")
    assert all(part in told for part, told in zip(reasons, study.left_out.values(), strict=True))
    assert "leaves out 'Local market consensus'" in caplog.text
