"""Deflated features: what a savings fund's present value is made of, from the scenario alone.

A present value is a sum over years of a deflated amount times a rate. The amounts here are
those of stylised funds, and the rates are returns, yields and option pay-offs. The stylised
funds have the usual proportions of the French market, and take nothing from the fund valued:
the fit finds how much of each it holds, year by year.
"""

from typing import NamedTuple

import numpy as np

from eurofund.proxies import paths as columns

_RISKY = {"equity": 0.12, "property": 0.08}  # shares of a general fund
_UNITS = {"equity": 0.55, "property": 0.08, "bonds_5": 0.3}
_KNOTS = (1, 2, 4, 7, 11, 16, 23, 32, 45, 64)  # years; slopes are linear between them

Yearly = dict[str, np.ndarray]  # each [scenario, year from 1]


class StylisedFund(NamedTuple):
    """Each is [scenario, year from 1], for a euro of opening reserve."""

    reserve: np.ndarray  # deflated, at the end of the year
    book_yield: np.ndarray
    surrenders: np.ndarray  # dynamic ones alone


def market_moves(paths: np.ndarray) -> Yearly:
    """Rates at each year end, and the year's returns after deflating, which have mean zero."""
    series = paths[:, :, : len(columns.SERIES)].transpose(2, 1, 0)
    logs = np.log(series, order="C").transpose(0, 2, 1)  # a year's scenarios are adjacent
    rate = {term: -logs[at] / term for at, term in enumerate(columns.MATURITIES)}
    deflating = np.diff(logs[columns.DEFLATOR])

    def excess(growth: np.ndarray) -> np.ndarray:
        return np.expm1(growth + deflating)

    return {
        "cash": excess(rate[1][:, :-1]),
        "bonds_5": excess(5 * rate[5][:, :-1] - (3 * rate[5] + rate[1])[:, 1:]),
        "bonds_10": excess(10 * rate[10][:, :-1] - (6 * rate[10] + 3 * rate[7])[:, 1:]),
        "equity": excess(np.diff(logs[columns.EQUITY])),
        "property": excess(np.diff(logs[columns.PROPERTY])),
        "currency": np.expm1(np.diff(logs[columns.CURRENCY])),
        "cash_rate": rate[1][:, :-1],
        "opening_rate_10": rate[10][:, :-1],
        "rate_10": rate[10][:, 1:],
        "rate_20": rate[20][:, 1:],
        "deflating": deflating,
        "log_deflator": logs[columns.DEFLATOR][:, 1:],
        "log_prices": logs[columns.INFLATION][:, 1:],
        "dividend": paths[:, 1:, columns.DIVIDEND] - 1,
    }


def smoothed(series: np.ndarray, speed: float, start: np.ndarray | float = 0.0) -> np.ndarray:
    """An exponential moving average over the years."""
    result = np.empty_like(series)
    for year in range(series.shape[1]):
        start = result[:, year] = start + speed * (series[:, year] - start)
    return result


def mixed(moves: Yearly, weights: dict[str, float]) -> np.ndarray:
    """A portfolio's deflated return. What the weights leave is cash."""
    cash = (1 - sum(weights.values())) * moves["cash"]
    return cash + sum(weight * moves[name] for name, weight in weights.items())


def _risky_return(moves: Yearly) -> np.ndarray:
    return _RISKY["equity"] * moves["equity"] + _RISKY["property"] * moves["property"]


def at_opening(closing: np.ndarray) -> np.ndarray:
    """Of an amount that starts at 1."""
    return np.concatenate([np.ones_like(closing[:, :1]), closing[:, :-1]], axis=1)


def stylised_fund(moves: Yearly, patience: float) -> StylisedFund:
    """A fund that credits 90% of a slow book yield, and whose savers leave when the ten-year rate
    passes theirs by more than `patience`. Leavers hold back reinvestment."""
    risky = _risky_return(moves) - sum(_RISKY.values()) * moves["deflating"]
    coupons = moves["opening_rate_10"][:, 0] - 0.005
    credited, gains = coupons - 0.005, np.full_like(coupons, 0.03)
    fund = StylisedFund(*(np.empty_like(risky) for _ in StylisedFund._fields))
    for year in range(risky.shape[1]):
        gap = moves["opening_rate_10"][:, year] - credited
        leaving = np.clip(10 * (gap - patience), 0, 0.3) - 1.5 * np.clip(-gap - 0.004, 0, 0.02)
        realised = 0.2 * (gains + risky[:, year])
        gains = 4 * realised / (1 - np.minimum(leaving, 0.15))
        book_yield = 0.8 * coupons + realised
        credited = np.maximum(0.9 * book_yield - 0.006, 0)
        coupons = coupons + np.maximum(0.12 - leaving / 2, 0) * (
            moves["rate_10"][:, year] - coupons
        )
        fund.reserve[:, year] = (1 - leaving) * (1 + 0.83 * credited)  # net of social levies
        fund.book_yield[:, year], fund.surrenders[:, year] = book_yield, leaving
    fund.reserve[:] = np.cumprod(fund.reserve * np.exp(moves["deflating"]), axis=1)
    return fund


def _above(values: np.ndarray) -> np.ndarray:
    return np.maximum(values, 0)


class Deflated(NamedTuple):
    """Of each scenario. Only `linear` has no axis for the year."""

    linear: np.ndarray  # [scenario, feature]
    states: np.ndarray  # [scenario, year, state]: what the network reads
    amounts: np.ndarray  # [scenario, year, amount]: what its outputs multiply
    calm: np.ndarray  # [scenario]: no market moves at all, as in the central scenario


def _hats(horizon: int) -> np.ndarray:
    """[knot, year]. The last year, when all is paid out, has a slope of its own."""
    knots = sorted({knot for knot in _KNOTS if knot < 0.85 * horizon} | {horizon - 1, horizon})
    years = np.arange(1, horizon + 1)
    return np.array([np.interp(years, knots, row) for row in np.eye(len(knots))], np.float32)


def deflated_features(paths: np.ndarray) -> Deflated:
    moves = market_moves(paths)
    one, deflator = np.ones_like(moves["cash"]), np.exp(moves["log_deflator"])
    general = np.cumprod(1 + mixed(moves, _RISKY | {"bonds_5": 0.75}), axis=1)
    units = np.cumprod(1 + mixed(moves, _UNITS), axis=1)
    risky = smoothed(_risky_return(moves), 0.2)
    income = smoothed(moves["opening_rate_10"], 1 / 6, moves["opening_rate_10"][:, 0]) + risky
    lag = _above(moves["rate_10"] - income - 0.015)
    staying = np.exp(-6 * np.cumsum(np.minimum(lag, 0.04), axis=1))
    reserve = deflator * np.exp(0.85 * np.cumsum(_above(income - 0.008), axis=1))

    returns = [one, *(moves[name] for name in ("cash", "bonds_5", "bonds_10"))]
    returns += [moves[name] for name in ("equity", "property", "currency")]
    yields = [moves["cash_rate"], moves["rate_10"], income, risky, moves["dividend"]]
    options = [*(_above(strike - income) for strike in (0.0, 0.01, 0.025)), lag, _above(-risky)]
    others = [moves[name] for name in ("rate_20", "log_prices")]
    others += [_above(-moves["equity"]), _above(-moves["cash_rate"])]
    products = [
        (deflator, returns + yields + options + others),
        (reserve, returns + yields + options + others),
        (reserve * staying, returns + yields + options),
        (at_opening(general), returns + yields + options),
        (at_opening(general) * staying, returns + yields),
        (at_opening(units), returns + yields[1:3]),
    ]
    funds = [stylised_fund(moves, patience) for patience in (0.016, 0.026)]
    for fund in funds:
        floors = [_above(strike - fund.book_yield) for strike in (0.005, 0.02)]
        losses = fund.surrenders * (moves["rate_10"] - fund.book_yield)
        own = [fund.book_yield, *floors, fund.surrenders, losses]
        products.append((at_opening(fund.reserve), returns[:6] + yields[:2] + own))
    hats = _hats(one.shape[1])
    linear = [hats @ (amount * rate).T for amount, rates in products for rate in rates]

    levels = (general, units, reserve, staying, funds[0].reserve)
    states = [*returns[1:], *yields, lag, funds[0].book_yield, funds[0].surrenders]
    states += [moves["log_deflator"], *(np.log(np.maximum(level, 1e-30)) for level in levels)]
    amounts = [deflator, reserve * staying, at_opening(general), funds[0].reserve]
    unmoved = [np.abs(moves[name]).max(axis=1) < 1e-5 for name in ("cash", "equity", "property")]
    return Deflated(
        np.concatenate(linear).T,
        np.stack(states, axis=2),
        np.stack(amounts, axis=2),
        np.all(unmoved, axis=0) & (np.abs(moves["bonds_10"]).max(axis=1) < 0.005),
    )
