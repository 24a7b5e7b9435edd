"""The ratio at each date since the closing, from proxies that are already fitted."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eurofund.errors import notice
from eurofund.orsa.monitoring.fitting import Closing, Monitor
from eurofund.orsa.monitoring.moves import FACTORS, observed_moves
from eurofund.orsa.monitoring.validation import TOLERANCE, compared, errors
from eurofund.parameters.plan import MonitoringSettings

EFFECTS = [*(f"effect_{name}" for name in FACTORS), "effect_interaction"]


@dataclass(frozen=True)
class Tracking:
    opening: dict[str, float]  # the closing's own funds, SCR and ratio
    dates: pd.DataFrame
    checks: pd.DataFrame  # some of the dates, by full calculation
    notices: list[str]  # about the file of indices
    warnings: list[str]  # about the figures


def _effects(closing: Closing, monitor: Monitor, moves: pd.DataFrame, start: float) -> pd.DataFrame:
    """Each factor's move in the ratio, were it the only one to move."""
    alone = {name: moves * (moves.columns == name) for name in FACTORS}
    ratios = {name: closing.positions(monitor(each))["ratio"] for name, each in alone.items()}
    return (pd.DataFrame(ratios) - start).add_prefix("effect_")


def _dates_to_check(dates: pd.DataFrame, distance: np.ndarray, count: int) -> pd.Index:
    """The latest, the lowest, the one furthest from the closing, then some at even intervals."""
    if dates.empty:
        return dates.index
    first = [len(dates) - 1, int(np.argmin(dates["ratio"])), int(np.argmax(distance))]
    even = np.linspace(0, len(dates) - 1, count).round().astype(int)
    return dates.index[sorted(list(dict.fromkeys([*first, *even.tolist()]))[:count])]


def _warnings(dates: pd.DataFrame, checks: pd.DataFrame, closing: Closing) -> list[str]:
    if dates.empty:
        return []
    found, last = [], dates.iloc[-1]
    if last["alert"]:
        found.append(
            f"Alert: on {last.name:%Y-%m-%d} the ratio is {last['ratio']:.1%}, below the "
            f"threshold of {last['alert']:.0%}."
        )
    if len(outside := dates["out_of_range"][dates["out_of_range"] != ""]):
        names = ", ".join(dict.fromkeys(outside.str.split(", ").explode()))
        found.append(
            f"The market is outside the fitted range at {len(outside)} of the {len(dates)} dates, "
            f"first on {outside.index[0]:%Y-%m-%d} ({names}). The ratio is extrapolated there. "
            "Run a new closing, or widen monitoring.fit.ranges."
        )
    if (gaps := errors(checks)["own_funds"].abs()).max() > TOLERANCE:
        found.append(
            f"On {gaps.idxmax():%Y-%m-%d} own funds are {gaps.max():.1%} off the full calculation. "
            "Run a new closing, or raise monitoring.fit.points."
        )
    if closing.formula.solvency.regime_on(last.name.date()) != closing.regime:
        found.append(
            f"The rules have changed by {last.name:%Y-%m-%d}, and every ratio here follows those "
            f"of {closing.regime}, as the closing does. Run a new closing."
        )
    return found


def track(
    closing: Closing,
    monitor: Monitor,
    indices: pd.DataFrame | None,
    history: pd.DataFrame,
    date: dt.date,
    settings: MonitoringSettings,
) -> Tracking:
    """`indices` is the `monitoring` input. Without it there are no dates.

    A date's `alert` is the lowest threshold that its ratio is below, or zero.
    """
    notices: list[str] = []
    if indices is None:
        moves = pd.DataFrame(0.0, pd.DatetimeIndex([], name="date"), list(FACTORS))
    else:
        moves, notices = observed_moves(indices, history, date)
    opening = closing.positions(monitor(pd.DataFrame(0.0, [0], list(FACTORS)))).iloc[0]
    dates = moves.join(closing.positions(monitor(moves)))
    effects = _effects(closing, monitor, moves, opening["ratio"])
    thresholds = np.array([*sorted(settings.alerts), 0.0])
    beyond = moves.to_numpy() != monitor.within_range(moves)
    dates = dates.join(effects).assign(
        effect_interaction=dates["ratio"] - opening["ratio"] - effects.sum(axis=1),
        smoothed_ratio=dates["ratio"].rolling(f"{settings.smoothing_days}D").mean(),
        alert=thresholds[np.searchsorted(thresholds[:-1], dates["ratio"], side="right")],
        out_of_range=pd.array([", ".join(moves.columns[row]) for row in beyond], dtype="str"),
    )
    widths = (monitor.ranges["high"] - monitor.ranges["low"]).to_numpy()
    distance = np.linalg.norm(moves.to_numpy() / widths, axis=1)
    chosen = moves.loc[_dates_to_check(dates, distance, settings.checked_dates)]
    full = closing.revalue(chosen) if len(chosen) else monitor(chosen)
    checks = compared(closing, monitor, chosen, full)
    for warning in (warnings := _warnings(dates, checks, closing)):
        notice(warning)
    return Tracking(dict(opening), dates.reset_index(), checks.reset_index(), notices, warnings)


def metrics(validation: pd.DataFrame, tracking: Tracking) -> dict[str, float | None]:
    """The keys of `monitoring.json`. Errors are the worst ones; with no date, a ratio is None."""
    dates, worst = tracking.dates, errors(validation).abs().max()
    latest = dates.tail(1)
    figures = {
        "dates": len(dates),
        "ratio": latest["ratio"].max(),
        "smoothed_ratio": latest["smoothed_ratio"].max(),
        "lowest_ratio": dates["ratio"].min(),
        "dates_in_alert": int((dates["alert"] > 0).sum()),
        "dates_out_of_range": int((dates["out_of_range"] != "").sum()),
        "own_funds_error": worst["own_funds"],
        "scr_error": worst["scr"],
        "monitored_own_funds_error": errors(tracking.checks)["own_funds"].abs().max(),
    }
    return {name: None if pd.isna(value) else value for name, value in figures.items()}
