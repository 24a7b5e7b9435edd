"""Monitoring's proxies against full calculations, and the ratio along each factor and pair."""

import itertools

import numpy as np
import pandas as pd

from eurofund.errors import notice
from eurofund.orsa.figures import relative_errors, shocks_of, surplus
from eurofund.orsa.monitoring.fitting import Closing, Monitor
from eurofund.orsa.monitoring.moves import FACTORS
from eurofund.solvency.revaluation import BASE

TOLERANCE = 0.01  # of own funds
_STEPS_TO_WORST = 4  # validation points on the way to the worst corner of the range
_COLUMNS = list(FACTORS)


def compared(
    closing: Closing, monitor: Monitor, moves: pd.DataFrame, figures: pd.DataFrame
) -> pd.DataFrame:
    """The full calculation's `own_funds`, `scr` and `ratio`, and the same with `proxy_` before."""
    proxied = closing.positions(monitor(moves)).add_prefix("proxy_")
    return closing.positions(figures).join(proxied)


def errors(compared: pd.DataFrame) -> pd.DataFrame:
    """In own funds and the SCR, as shares of the full calculation's; in the ratio, as it is."""
    return relative_errors(compared, compared)


def profiles(closing: Closing, monitor: Monitor, steps: int = 21) -> pd.DataFrame:
    """The position as each `factor` alone makes each `move` in its range."""
    rows = [
        {"factor": row.factor, "move": move, row.factor: move}
        for row in monitor.ranges.itertuples()
        for move in np.linspace(row.low, row.high, steps)
    ]
    grid = pd.DataFrame(rows).fillna(0.0)
    return grid[["factor", "move"]].join(closing.positions(monitor(grid)))


def surfaces(closing: Closing, monitor: Monitor, steps: int = 9) -> pd.DataFrame:
    """The `ratio` as each pair of factors, `first` and `second`, moves by `x` and `y`."""
    axes = {
        row.factor: np.linspace(row.low, row.high, steps) for row in monitor.ranges.itertuples()
    }
    rows = [
        {"first": first, "second": second, "x": x, "y": y, first: x, second: y}
        for first, second in itertools.combinations(FACTORS, 2)
        for x, y in itertools.product(axes[first], axes[second])
    ]
    grid = pd.DataFrame(rows).fillna(0.0)
    return grid[["first", "second", "x", "y"]].join(closing.positions(monitor(grid))["ratio"])


def _towards_the_worst(closing: Closing, monitor: Monitor) -> pd.DataFrame:
    """Even steps from the closing to where every factor is at its worse end (section 2.3.1)."""
    ends = profiles(closing, monitor, 2)
    worst = ends.loc[ends.groupby("factor", sort=False)["ratio"].idxmin(), "move"].to_numpy()
    steps = np.arange(1, _STEPS_TO_WORST + 1) / _STEPS_TO_WORST
    return pd.DataFrame(np.outer(steps, worst), columns=_COLUMNS)


def validation(
    closing: Closing, monitor: Monitor, points: pd.DataFrame, figures: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Against full calculations that the fit never saw: by point, and by shock."""
    spread, worse = points[points["use"] == "validate"], _towards_the_worst(closing, monitor)
    moves = pd.concat(
        [spread[_COLUMNS].assign(kind="across"), worse.assign(kind="worst")], ignore_index=True
    )
    full = pd.concat([figures.loc[spread.index], closing.revalue(worse)], ignore_index=True)
    full, proxied = full.fillna(0.0)[figures.columns], monitor(moves)
    at_closing = monitor(pd.DataFrame(0.0, [0], _COLUMNS))
    central, rows = surplus(proxied) - surplus(full), []
    for shock in (BASE, *shocks_of(full)):
        shocked = shock != BASE
        gaps = central + shocked * (surplus(proxied, shock) - surplus(full, shock))
        loss = -surplus(at_closing, shock).iloc[0] * shocked
        rows.append((shock, loss, np.sqrt((gaps**2).mean()), gaps.abs().max()))
    by_point = moves.join(compared(closing, monitor, moves, full))
    if (worst := errors(by_point)["own_funds"].abs().max()) > TOLERANCE:
        notice(
            f"The monitoring proxy's own funds are up to {worst:.1%} off the full calculation. "
            "Raise monitoring.fit.points, or narrow the range."
        )
    return {
        "validation": by_point,
        "shock_errors": pd.DataFrame(rows, columns=["shock", "loss", "rmse", "worst"]),
    }
