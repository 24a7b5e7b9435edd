"""Martingale, option-repricing and correlation tests of a scenario table.

The threshold allows for the number of tests (Bonferroni), and each standard error is the most
prudent of several, so that a sound table fails with a chance below `FALSE_ALARM`.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from eurofund.errors import InputError, notice
from eurofund.market.options import bachelier_call, black_call
from eurofund.market.swaptions import Swaptions
from eurofund.scenarios.estimates import standard_error
from eurofund.scenarios.interfaces import SHOCK_MATURITY
from eurofund.scenarios.models import MarketModels
from eurofund.scenarios.table import ScenarioTable

FALSE_ALARM = 1e-3
ROUNDING = 1e-4  # relative: a table may have been stored with few decimals
QUOTE_TOLERANCE = 0.15  # relative: how far a model that we did not fit may miss a quote
BOND_MATURITIES = (1, 5, 10, 20, 30)


@dataclass(frozen=True)
class _Test:
    kind: str
    subject: str
    year: int
    observed: float
    expected: float
    standard_error: float
    allowance: float  # a gap that is not noise, and is accepted


def _mean_test(
    labels: tuple[str, str, int],
    values: np.ndarray,
    expected: float,
    batch: np.ndarray,
    tolerance: float = ROUNDING,
) -> _Test:
    mean = values.mean()
    error = max(values.std() / np.sqrt(len(values)), float(standard_error(values, batch)))
    if (values > 0).all():
        # A skewed sample that misses its rare high values has a low mean and a low deviation.
        lognormal = np.sqrt(np.expm1(min(np.log(values).var(), 50.0)) / len(values))
        error = max(error, expected * lognormal) if labels[0] == "martingale" else error
    if labels[0] == "repricing" and mean > 0:
        error *= max(1.0, expected / mean)
    return _Test(*labels, mean, expected, error, tolerance * expected + 1e-9)


def _martingale_tests(table: ScenarioTable) -> Iterator[_Test]:
    deflated = {
        "deflator": (table.deflator, 0),
        **{
            f"{maturity}-year bond": (table.deflator * table.price(maturity), maturity)
            for maturity in BOND_MATURITIES
            if maturity <= table.longest_rate()
        },
    }
    years = np.arange(table.horizon() + 1)
    ratios = {name: v / table.curve.discount(years + term) for name, (v, term) in deflated.items()}
    ratios |= {"equity": table.deflator * table.equity, "property": table.deflator * table.property}
    if table.currency is not None:
        ratios["currency"] = table.currency
    for subject, ratio in ratios.items():
        for year in range(0 if "bond" in subject else 1, len(years)):
            yield _mean_test(("martingale", subject, year), ratio[:, year], 1.0, table.batch)


def _swaption_tests(
    table: ScenarioTable, quotes: pd.DataFrame, models: MarketModels | None
) -> Iterator[_Test]:
    reach = (quotes["expiry"] <= table.horizon()) & (quotes["tenor"] <= table.longest_rate())
    quotes = quotes[reach & (quotes["expiry"] % 1 == 0)]
    if quotes.empty:
        return
    swaptions = Swaptions.on(table.curve, quotes)
    if models:
        prices, tolerance = models.rates.swaption_prices(swaptions), ROUNDING
    else:
        deviation = quotes["normal_vol"].to_numpy() * np.sqrt(swaptions.expiry)
        prices = swaptions.annuity * bachelier_call(swaptions.strike_spread, deviation)
        tolerance = QUOTE_TOLERANCE
    for at, (expiry, tenor) in enumerate(
        zip(swaptions.expiry.astype(int), swaptions.tenor, strict=True)
    ):
        swap = 1 - table.zc[:, expiry, :tenor] @ swaptions.flows[at, :tenor]
        payoff = table.deflator[:, expiry] * np.maximum(swap, 0) / table.curve.discount(expiry)
        spread = swaptions.strike_spread[at]
        subject = f"swaption into {tenor} years" + (f" at {1e4 * spread:+.0f} bp" if spread else "")
        yield _mean_test(("repricing", subject, expiry), payoff, prices[at], table.batch, tolerance)


def _equity_tests(
    table: ScenarioTable, quotes: pd.DataFrame, models: MarketModels | None
) -> Iterator[_Test]:
    """At-the-money puts, whose pay-off is bounded, at each whole year that quotes reach."""
    last = min(table.horizon(), max(1, round(quotes["maturity"].max())))
    options = pd.DataFrame({"maturity": np.arange(1, last + 1), "moneyness": 1.0})
    if models:
        vols = models.equity.implied_vols(options, models.rates.rate_risk(last), models.rate_equity)
    else:
        nearest = quotes.loc[(quotes["moneyness"] - 1).abs().groupby(quotes["maturity"]).idxmin()]
        vols = np.interp(options["maturity"], nearest["maturity"], nearest["implied_vol"])
    tolerance = ROUNDING if models else QUOTE_TOLERANCE
    for year, vol in zip(options["maturity"], vols, strict=True):
        strike = 1 / table.curve.discount(year)
        payoff = table.deflator[:, year] * np.maximum(strike - table.equity[:, year], 0)
        price = float(black_call(1.0, vol * np.sqrt(year)))
        yield _mean_test(("repricing", "equity put", year), payoff, price, table.batch, tolerance)


def yearly_shocks(table: ScenarioTable) -> dict[str, np.ndarray]:
    """Each market's yearly surprises, standardised. A market with none is left out."""
    deflated = {"equity": table.equity, "property": table.property}
    moves = {name: np.diff(np.log(table.deflator * index)) for name, index in deflated.items()}
    if table.longest_rate() >= SHOCK_MATURITY:
        before = (table.deflator * table.price(SHOCK_MATURITY))[:, :-1]
        moves["rate"] = np.log(before / (table.deflator * table.price(SHOCK_MATURITY - 1))[:, 1:])
    return {
        name: (move - move.mean(axis=0)) / move.std(axis=0)
        for name, move in moves.items()
        if move.std(axis=0).min() > 1e-9
    }


def _correlation_tests(table: ScenarioTable, models: MarketModels) -> Iterator[_Test]:
    shocks = yearly_shocks(table)
    for first, second in (("rate", "equity"), ("rate", "property"), ("equity", "property")):
        if first in shocks and second in shocks:
            expected = getattr(models, f"{first}_{second}")
            products = shocks[first] * shocks[second]
            error = (1 - expected**2) / np.sqrt(products.size / 2)  # a pair counts once
            subject, bias = f"{first} and {second}", 2 / len(table)
            yield _Test("correlation", subject, 0, products.mean(), expected, error, bias)


def validate(
    table: ScenarioTable,
    swaptions: pd.DataFrame,
    equity_options: pd.DataFrame,
    models: MarketModels | None = None,
) -> pd.DataFrame:
    """One row per test, with the `limit` on its gap and whether it `passed`.

    Options are compared with the prices of the `models` that made the table, or else with
    their quotes.
    """
    tests = [
        *_martingale_tests(table),
        *_swaption_tests(table, swaptions, models),
        *_equity_tests(table, equity_options, models),
        *(_correlation_tests(table, models) if models else ()),
    ]
    results = pd.DataFrame(tests)
    threshold = stdtrit(max(len(table) // 2 - 1, 1), 1 - FALSE_ALARM / (2 * len(results)))
    results["limit"] = threshold * results["standard_error"] + results.pop("allowance")
    results["passed"] = (results["observed"] - results["expected"]).abs() <= results["limit"]
    return results


def enforce(results: pd.DataFrame, source: str, on_failure: str) -> None:
    """Stop, or give a notice, if a test failed."""
    failed = results[~results["passed"]]
    if failed.empty:
        return
    worst = failed.groupby(["kind", "subject"], sort=False).head(1).head(6)
    summary = f"{source}: {len(failed)} of {len(results)} scenario tests fail."
    details = [
        f"{test.kind} test of {test.subject}, year {test.year}: {test.observed:.5f}, "
        f"where {test.expected:.5f} ± {test.limit:.5f} is expected."
        for test in worst.itertuples()
    ]
    if on_failure == "warn":
        notice(" ".join([summary, *details]))
        return
    cure = (
        "Check that the table goes with this curve and these quotes, "
        "or set scenarios.on_failed_test to warn."
    )
    raise InputError([summary, *details, cure])
