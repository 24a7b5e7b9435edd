"""Tests that a table's paths price options.

Prices come from the formulas of the models that made the table, or else from the quotes.
At the money, the option is half a straddle, which has half the noise of a call or a put.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from eurofund.market.options import bachelier_call, black_call
from eurofund.market.swaptions import Swaptions
from eurofund.scenarios.models import MarketModels
from eurofund.scenarios.table import ScenarioTable
from eurofund.scenarios.verdicts import ROUNDING, Trial, prudent_error

QUOTE_TOLERANCE = 0.15  # of a volatility: how far a model that we did not fit may miss a quote
MEAN_QUOTE_TOLERANCE = 0.05  # and the quotes on average
_FEWEST_PAYING = 50  # scenarios: an option that is expected to pay in fewer cannot be tested
_SKEWED = 0.5  # variance of a logarithm
_EQUITY_STRIKES = (0.8, 1.0, 1.2)


@dataclass(frozen=True)
class _Option:
    subject: str
    year: int
    payoff: np.ndarray  # [scenario], deflated
    price: float
    elasticity: float  # of the price to the volatility
    at_the_money: bool


def _time_value(asset: np.ndarray, strike: np.ndarray, forward_gain: float) -> np.ndarray:
    """By scenario, of an option to exchange two deflated amounts; `forward_gain` is the mean gap.

    It is read from the option that is out of the money. But the mean of a very skewed asset
    hangs on a few paths, so then it is read from the put, which does not see them.
    """
    gain = asset - strike
    if np.log(np.maximum(asset, 1e-300)).var() > _SKEWED:
        return np.maximum(-gain, 0) - max(-forward_gain, 0)
    return (np.abs(gain) - np.sign(forward_gain) * gain) / 2


def _swaptions(
    table: ScenarioTable, quotes: pd.DataFrame, models: MarketModels | None
) -> Iterator[_Option]:
    reach = (quotes["expiry"] <= table.horizon()) & (quotes["tenor"] <= table.longest_rate())
    quotes = quotes[reach & (quotes["expiry"] % 1 == 0)]
    if quotes.empty:
        return
    swaptions, vols = Swaptions.on(table.curve, quotes), quotes["normal_vol"].to_numpy()
    if models:
        vols = swaptions.normal_vols(models.rates.swaption_prices(swaptions))
    deviations, distances = vols * np.sqrt(swaptions.expiry), np.abs(swaptions.strike_spread)
    prices = swaptions.annuity * bachelier_call(distances, deviations)
    paying = len(table) * ndtr(-distances / np.maximum(deviations, 1e-12))
    for at in np.flatnonzero((distances == 0) | (paying >= _FEWEST_PAYING)):
        expiry, tenor = int(swaptions.expiry[at]), swaptions.tenor[at]
        spread = swaptions.strike_spread[at]
        notional = table.deflator[:, expiry] / table.curve.discount(expiry)
        fixed_leg = notional * (table.zc[:, expiry, :tenor] @ swaptions.flows[at, :tenor])
        yield _Option(
            f"swaption into {tenor} years" + (f" at {1e4 * spread:+.0f} bp" if spread else ""),
            expiry,
            _time_value(fixed_leg, notional, spread * swaptions.annuity[at]),
            prices[at],
            elasticity=1 + 2 * abs(spread) / max(deviations[at], 1e-12),
            at_the_money=not spread,
        )


def _equity_options(
    table: ScenarioTable, quotes: pd.DataFrame, models: MarketModels | None
) -> Iterator[_Option]:
    """At each whole year that quotes reach; at three strikes if they have a smile."""
    last = min(table.horizon(), max(1, round(quotes["maturity"].max())))
    lowest, highest = min(quotes["moneyness"].min(), 1), max(quotes["moneyness"].max(), 1)
    strikes = [each for each in _EQUITY_STRIKES if lowest <= each <= highest]
    options = pd.MultiIndex.from_product(
        [strikes, range(1, last + 1)], names=["moneyness", "maturity"]
    ).to_frame(index=False)
    if models:
        risk = models.rates.rate_risk(table.curve, last)
        vols = models.equity.implied_vols(options, risk, models.rate_equity)
    else:
        smiles = dict(list(quotes.sort_values("moneyness").groupby("maturity")))
        by_strike = [
            [np.interp(strike, each["moneyness"], each["implied_vol"]) for each in smiles.values()]
            for strike in strikes
        ]
        years, quoted = np.arange(1, last + 1), np.array(list(smiles), dtype=float)
        vols = np.concatenate([np.interp(years, quoted, each) for each in by_strike])
    for strike, year, vol in zip(options["moneyness"], options["maturity"], vols, strict=True):
        deviation = max(vol * np.sqrt(year), 1e-12)
        distance = abs(np.log(strike)) / deviation
        if distance and len(table) * ndtr(-distance - deviation / 2) < _FEWEST_PAYING:
            continue
        deflator = table.deflator[:, year]
        paid = strike * deflator / table.curve.discount(year)
        yield _Option(
            "equity option" + (f" at {strike:.0%}" if distance else ""),
            year,
            _time_value(deflator * table.equity[:, year], paid, 1 - strike),
            float(black_call(strike, deviation)) - max(1 - strike, 0),
            elasticity=1 + 2 * distance,
            at_the_money=not distance,
        )


def _trial(option: _Option, tolerance: float, batch: np.ndarray) -> Trial:
    mean = option.payoff.mean()
    # A sample that is low by chance has missed the largest pay-offs, so it is narrower still.
    widened = np.clip(option.price / max(mean, 1e-300), 1, 2.5) ** 1.5
    error = prudent_error(option.payoff, batch) * widened
    allowance = (tolerance * option.elasticity + ROUNDING) * option.price + 1e-9
    return Trial("repricing", option.subject, option.year, mean, option.price, error, allowance)


def repricing_tests(
    table: ScenarioTable,
    swaptions: pd.DataFrame,
    equity_options: pd.DataFrame,
    models: MarketModels | None,
) -> Iterator[Trial]:
    """Option by option; then each market's options at the money together, a sharper test."""
    of_rates = models.rates.PRICING_ERROR if models else 0.0
    of_equity = models.equity.PRICING_ERROR + of_rates / 4 if models else 0.0  # rates' share
    for market, options, own in (
        ("swaptions", list(_swaptions(table, swaptions, models)), of_rates),
        ("equity options", list(_equity_options(table, equity_options, models)), of_equity),
    ):
        each, together = (own, own) if models else (QUOTE_TOLERANCE, MEAN_QUOTE_TOLERANCE)
        yield from (_trial(option, each, table.batch) for option in options)
        if ratios := [o.payoff / o.price for o in options if o.at_the_money and o.price > 1e-6]:
            pooled = _Option(f"all {market}", 0, np.mean(ratios, axis=0), 1.0, 1.0, True)
            yield _trial(pooled, together, table.batch)
