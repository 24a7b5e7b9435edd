"""Other calibrations that would be as defensible as the closing's (Vedani 2016, section 5.2)."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from eurofund.market.swaptions import INSTRUMENT, latest_quotes
from eurofund.parameters.market import ScenarioSettings
from eurofund.parameters.studies import CalibrationStudySettings

CLOSING = "closing"
_CROSS_REACH = 10  # years


@dataclass(frozen=True)
class Choice:
    family: str  # closing, basket, average, consensus or model
    name: str
    quotes: pd.DataFrame
    rate_model: str
    equity_model: str
    obstacle: str = ""  # why it cannot be run


def _weighted(closing: Choice, family: str, name: str, weights: pd.Series) -> Choice:
    """Quotes outside the new basket keep no weight, so that they still make the smile."""
    quotes = closing.quotes.assign(weight=weights.astype(float).where(weights > 0))
    obstacle = "" if (weights > 0).any() else "no quote is in this basket."
    return replace(closing, family=family, name=name, quotes=quotes, obstacle=obstacle)


def _baskets(closing: Choice, settings: CalibrationStudySettings) -> Iterator[Choice]:
    """At the money. A quote that the user gave a weight of 0 stays out."""
    quotes = closing.quotes
    expiry, tenor = quotes["expiry"], quotes["tenor"]
    usable = (quotes["strike_spread"] == 0) & (tenor % 1 == 0) & (quotes["weight"] != 0)
    for centre in settings.crosses:
        near = (expiry >= 1) & (np.maximum(expiry, tenor) <= max(centre, _CROSS_REACH))
        cross = near & ((expiry == centre) | (tenor == centre))
        yield _weighted(closing, "basket", f"{centre} × {centre} cross", usable & cross)
    for grid in settings.grids:
        inside = expiry.between(*grid.expiries) & tenor.between(*grid.tenors)
        name = "Expiries {:g} to {:g}, tenors {:g} to {:g}".format(*grid.expiries, *grid.tenors)
        yield _weighted(closing, "basket", name, usable & inside)


def _averages(
    closing: Choice, dated: pd.DataFrame, date: dt.date, windows: tuple[int, ...]
) -> Iterator[Choice]:
    """The closing's basket and curve, with each quote's mean over the dates that have it."""
    dates, dates_used = pd.to_datetime(dated["date"]), {0, 1}
    for months in sorted(set(windows)):
        start = (pd.Period(date, "M") - months + 1).start_time
        recent = dated[dates.between(start, pd.Timestamp(date))]
        choice = replace(closing, family="average", name=f"Mean over {months} months")
        count = recent["date"].nunique()
        if count in dates_used:
            obstacle = (
                "it holds no more dates than a shorter period."
                if count > 1
                else "it needs quotes at several dates of that period, in the column `date`."
            )
            yield replace(choice, obstacle=obstacle)
            continue
        dates_used.add(count)
        means = recent.groupby(INSTRUMENT)["normal_vol"].mean()
        quotes = closing.quotes.drop(columns="normal_vol").join(means, on=INSTRUMENT)
        quotes.attrs = closing.quotes.attrs
        yield replace(choice, name=f"{choice.name} ({count} dates)", quotes=quotes)


def choices(
    swaptions: pd.DataFrame,
    date: dt.date,
    scenarios: ScenarioSettings,
    settings: CalibrationStudySettings,
) -> list[Choice]:
    """The closing's calibration first, then each that differs from it in one way."""
    absent = [name for name in ("weight", "hedge_weight", "date") if name not in swaptions]
    swaptions = swaptions.assign(**dict.fromkeys(absent, np.nan))
    latest = latest_quotes(swaptions, date)
    closing = Choice(CLOSING, "The closing", latest, scenarios.rate_model, scenarios.equity_model)
    consensus = _weighted(closing, "consensus", "Local market consensus", latest["hedge_weight"])
    if consensus.obstacle:
        needed = "it needs each swaption's share of the hedges, in the column `hedge_weight`."
        consensus = replace(consensus, obstacle=needed)
    return [
        closing,
        *_baskets(closing, settings),
        *_averages(closing, swaptions, date, settings.averages),
        consensus,
        *(
            replace(closing, family="model", name=f"Rates by {model}", rate_model=model)
            for model in dict.fromkeys(settings.rate_models)
            if model != closing.rate_model
        ),
        *(
            replace(closing, family="model", name=f"Equity by {model}", equity_model=model)
            for model in dict.fromkeys(settings.equity_models)
            if model != closing.equity_model
        ),
    ]
