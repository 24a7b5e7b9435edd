"""The example's position: its bounds, both regimes, and the templates."""

import json

import pytest
from pytest import approx
from support import example

from eurofund.alm import value
from eurofund.example import VALUATION_DATE
from eurofund.market.regimes import curves_by_basis, review_curves
from eurofund.market.risk_free import basic_curve
from eurofund.parameters.market import CurveSettings
from eurofund.parameters.solvency import SolvencySettings
from eurofund.parameters.valuation import ValuationSettings
from eurofund.solvency import assess
from eurofund.solvency.closing import close
from eurofund.solvency.regimes import Batch, revalue_batch

SETTINGS = SolvencySettings(absolute_mcr=0, selection_scenarios=64, tax_recovery=0.5)


@pytest.fixture(scope="module")
def table(scenarios):
    return scenarios.take(slice(128)).until(20)


@pytest.fixture(scope="module")
def batches(fund, table):
    review = review_curves(
        example.tables()["curve"], VALUATION_DATE, CurveSettings(), SETTINGS.review
    )
    given = (
        fund,
        table,
        curves_by_basis(example.curves(), review),
        0.002,
        SETTINGS,
        ValuationSettings(),
    )
    stored = {year: revalue_batch(year, *given).to_json() for year in (2016, 2027)}
    return {k: Batch.from_json(json.loads(json.dumps(v, default=list))) for k, v in stored.items()}


@pytest.fixture(scope="module", params=[2016, 2027])
def closing(request, fund, batches):
    return close(fund, batches, request.param, 0.002, SETTINGS)


def test_the_batches_give_what_one_call_gives_however_lines_are_pooled(fund, table, batches):
    staged = close(fund, batches, 2016, 0.002, SETTINGS).metrics
    seriatim = example.fund(pooled=False)
    direct = assess(seriatim, table, basic_curve(example.curves()), SETTINGS, regime=2016).metrics()
    assert direct == approx({name: staged[name] for name in direct}, rel=1e-7)


def test_the_adjustments_stay_within_their_bounds(closing, fund, table):
    figures = closing.metrics
    assert 0 < -figures["adjustment_tp"] <= value(fund, table).metrics()["discretionary"]
    loss = figures["bscr"] + figures["operational"] + figures["adjustment_tp"]
    assert 0 < -figures["adjustment_tax"] <= fund.settings.tax_rate * loss
    assert figures["scr"] == approx(loss + figures["adjustment_tax"])
    assert 0 < figures["scr_ci95"] < figures["scr"] / 5


def test_the_steps_lead_from_one_regime_to_the_other(closing):
    steps = closing.tables["review"].set_index("step")
    own = steps.iloc[0 if closing.summary["regime"] == 2016 else -1]
    assert own["own_funds"] / own["scr"] == approx(closing.metrics["ratio"])
    change = steps.diff()
    assert change.loc["Volatility adjustment", "best_estimate"] < 0
    assert change.loc["Volatility adjustment", "risk_margin"] == approx(0, abs=1e-3)
    assert change.loc["Rate shocks", "best_estimate"] == approx(0, abs=1e-3)
    assert change.loc["Risk margin", "risk_margin"] < 0 < change.loc["Rate shocks", "scr"]
    with_it, without = closing.tables["adjustment"]["own_funds"]
    assert with_it > without


def test_a_net_charge_is_the_shock_s_effect_on_the_balance_sheet(closing):
    shocks = closing.tables["charges"].query("leaf and net > 0")
    effect = shocks["guaranteed"] + shocks["discretionary"] - shocks["assets"]
    assert len(shocks) > 12 and shocks["net"].tolist() == approx(effect.tolist())


def test_the_templates_add_up_and_agree(closing, fund, table):
    cells = closing.tables["templates"].set_index(["template", "row", "column"])["amount"].to_dict()

    def reader(template, usual):
        def read(*rows, column=usual):
            return sum(cells[template, f"R{row:04}", column] for row in rows)

        return read

    sheet, provisions = reader("S.02.01", "C0010"), reader("S.12.01", "C0150")
    funds, scr, mcr = (
        reader("S.23.01", "C0010"),
        reader("S.25.01", "C0100"),
        reader("S.28.01", "C0070"),
    )
    valued, figures = value(fund, table).metrics(), closing.metrics
    tolerance = 1e-9 if closing.summary["regime"] == 2016 else 2e-3  # its curve is another
    assert provisions(30) + funds(70) == approx(valued["best_estimate"], rel=tolerance)
    pairs = [
        (sheet(70), sheet(80, 90, 100, 130, 180)),
        (sheet(100, 130), sheet(110, 120, 140, 150)),
        (sheet(500), sheet(40, 70, 220, 410, 420)),
        (sheet(70, 220, 410), valued["assets"]),
        (sheet(900), sheet(670, 680, 710, 720, 780, 850, 880)),
        (sheet(1000), sheet(500) - sheet(900)),
        (sheet(600), provisions(200, column="C0020")),
        (sheet(690), provisions(200, column="C0030")),
        (provisions(30), provisions(240, 250, 260) - provisions(270)),
        (provisions(100), figures["risk_margin"]),
        (sheet(1000), funds(700, column="C0060")),
        (funds(130), funds(700, column="C0060") - funds(720, 730, column="C0060")),
        (funds(290), funds(10, 70, 130, 140, 160)),
        (funds(140), sheet(870)),
        (funds(540), figures["own_funds"]),
        (funds(620), funds(540) / funds(580)),
        (funds(640), funds(550) / funds(600)),
        (scr(100, column="C0040"), scr(10, 20, 30, 60, column="C0040")),
        (scr(220), scr(100, column="C0040") + scr(130, 140, 150)),
        (scr(150), scr(650, 660, column="C0130")),
        (scr(460), provisions(250)),
        (scr(220), funds(580)),
        (scr(220), mcr(310)),
        (mcr(210, 220, 230, column="C0050"), provisions(30)),
        (mcr(400), funds(600)),
        (mcr(400), max(mcr(340), mcr(350))),
    ]
    assert [left for left, _ in pairs] == approx([right for _, right in pairs], rel=1e-9)
