"""The real-world generator against what happened, using at each date only what was known then."""

import numpy as np
import pandas as pd
from scipy.stats import binom

from eurofund.market.curve import Curve
from eurofund.market.history import by_month, years_covered
from eurofund.parameters.studies import RealWorldSettings
from eurofund.scenarios.real_world import FACTORS, INDEX_FACTORS, RealWorldModel, factor_series
from eurofund.scenarios.sampling import draw_normals
from eurofund.seeds import stream

HORIZONS = (1, 3)  # years
YEARS_NEEDED = 5  # of history, before a series is first forecast
LEVELS = {"q005": 0.005, "q05": 0.05, "q50": 0.5, "q95": 0.95, "q995": 0.995}
SIGNIFICANCE = 0.05
_RATES = {"rate_1y": 1, "rate_10y": 10, "rate_20y": 20}
_SPREADS = ("government_spread", "corporate_spread")
_PATHS = 4096


def _simulated_changes(
    model: RealWorldModel, past: pd.DataFrame, normals: np.ndarray
) -> dict[str, np.ndarray]:
    """[path, year from 0], by column of `history`, from the last month of `past`.

    The history has prices without income, so indices are centred on their own past growth.
    """
    factors, today = model.correlate(normals), past.iloc[-1].dropna()
    states, years = model.states(factors), np.arange(factors.shape[1] + 1)
    changes = {
        name: states[:, :, FACTORS.index(name)] + past[name].diff(12).mean() * years
        for name in INDEX_FACTORS
    }
    known = {name: term for name, term in _RATES.items() if name in today}
    spots = [today[name] for name in known]
    curve = Curve(np.interp(np.arange(1, 31), list(known.values()) or [1], spots or [0.0]))
    table = model.table(curve, factors, longest_rate=max(_RATES.values()))
    changes |= {name: table.rate(term) - today[name] for name, term in known.items()}
    return changes | {name: getattr(table, name) for name in _SPREADS}


def backtest(history: pd.DataFrame, settings: RealWorldSettings, seed: int = 1) -> pd.DataFrame:
    """From each quarter end, by `series` and `horizon`: the change `observed`, and its forecast.

    Changes in indices are in logs. A target curve is a view of today's, so it is not applied.
    """
    monthly = by_month(history).reindex(columns=[*INDEX_FACTORS, *_RATES, *_SPREADS]).astype(float)
    series, settings = factor_series(history), settings.model_copy(update={"target_curve": {}})
    shape = (_PATHS, max(HORIZONS), len(FACTORS))
    normals, _ = draw_normals("sobol", shape, stream(seed, "real_world_backtest"))
    later = {years: monthly.shift(-12 * years) - monthly for years in HORIZONS}
    rows = []
    for month in (each for each in monthly.index if each.month % 3 == 0):
        past = monthly.loc[:month]
        seen = {name: past[name].diff(12).dropna() for name in monthly}
        due = [
            (name, years, observed)
            for years in HORIZONS
            for name, observed in later[years].loc[month].dropna().items()
            if len(seen[name]) and years_covered(seen[name]) >= YEARS_NEEDED
        ]
        if due:
            model = RealWorldModel.from_series(series.loc[:month], settings)
            changes = _simulated_changes(model, past, normals)
            for name, years, observed in due:
                forecast = np.quantile(changes[name][:, years], list(LEVELS.values()))
                rows.append((name, years, month.end_time.normalize(), observed, *forecast))
    return pd.DataFrame(rows, columns=["series", "horizon", "date", "observed", *LEVELS])


def verdicts(forecasts: pd.DataFrame) -> pd.DataFrame:
    """By series and horizon, how often the outcome left the 90% and the 99% bands.

    `p_value` is the chance of as many misses (Kupiec, 1995) of the worse band, doubled since
    there are two. It counts only as many trials as there are periods that do not overlap.
    """
    rows = []
    for (name, years), each in forecasts.groupby(["series", "horizon"], sort=False):
        outside_90, outside_99 = (
            ((each["observed"] < each[low]) | (each["observed"] > each[high])).mean()
            for low, high in (("q05", "q95"), ("q005", "q995"))
        )
        periods = -(-len(each) // (4 * int(str(years))))
        misses = np.round(np.array([outside_90, outside_99]) * periods)
        p_value = min(2 * binom.sf(misses - 1, periods, [0.1, 0.01]).min(), 1.0)
        rows.append((name, years, len(each), periods, outside_90, outside_99, p_value))
    columns = ["series", "horizon", "forecasts", "periods", "outside_90", "outside_99", "p_value"]
    return pd.DataFrame(rows, columns=columns).sort_values(["horizon", "series"])
