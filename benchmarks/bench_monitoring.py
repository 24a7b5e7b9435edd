"""Monitored own funds, SCR and ratio against the full calculation, at the default sizes.

The example follows its made-up quarter, and the reference closing the month ends of 2025.
"""

import os
from pathlib import Path

from benchmarks.common import Measure, example, reference
from eurofund.market.risk_free import basic_curve
from eurofund.orsa.figures import Formula
from eurofund.orsa.monitoring.fitting import Closing, Monitor, fitting_points
from eurofund.orsa.monitoring.moves import fitted_ranges
from eurofund.orsa.monitoring.tracking import track
from eurofund.orsa.monitoring.validation import errors, validation
from eurofund.parameters.plan import MonitoringSettings
from eurofund.parameters.solvency import SolvencySettings
from eurofund.parameters.valuation import ValuationSettings
from eurofund.solvency import with_life_selection
from eurofund.tables import read_table

SETTINGS = MonitoringSettings(checked_dates=12)


def worst_errors(label, compared):
    worst = 100 * errors(compared).abs().max()
    yield Measure(f"{label}: worst error in own funds", worst["own_funds"], "%", at_most=1)
    yield Measure(f"{label}: worst error in the SCR", worst["scr"], "%")
    yield Measure(f"{label}: worst error in the ratio", worst["ratio"], "points")


def measures_of(inputs, indices):
    scenarios, history = inputs.scenarios(2048), inputs.tables["history"]
    fund, formula = inputs.fund(), Formula(SolvencySettings(), ValuationSettings())
    closing = Closing(
        with_life_selection(fund, scenarios), scenarios, basic_curve(inputs.curves), 2016, formula
    )
    ranges = fitted_ranges(history, SETTINGS.fit)
    points = fitting_points(ranges, scenarios, SETTINGS.fit, seed=1)
    figures = closing.revalue(points)
    monitor = Monitor.fit(ranges, points, figures)
    moves = validation(closing, monitor, points, figures)["validation"]
    yield from worst_errors(f"{inputs.name}, {len(moves) - 1} moves in the range", moves.iloc[:-1])
    yield from worst_errors(f"{inputs.name}, the range's worst corner", moves.tail(1))

    tracking = track(closing, monitor, indices, history, inputs.date, SETTINGS)
    yield from worst_errors(f"{inputs.name}, {len(tracking.checks)} dates", tracking.checks)


def measures():
    inputs = example()
    yield from measures_of(inputs, inputs.tables["monitoring"])
    if inputs := reference():
        path = Path(os.environ["EUROFUND_REFERENCE_DATA"], "market/history_2025.csv")
        yield from measures_of(inputs, read_table(path, "monitoring"))
