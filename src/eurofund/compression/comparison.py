"""Each method against the whole book, in the whole fund, on scenarios that no fit has seen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eurofund.alm.engine import project
from eurofund.alm.fund import Fund
from eurofund.alm.valuation import value
from eurofund.compression.kmeans import KMeans
from eurofund.compression.methods import (
    ModelPoints,
    class_table,
    compressor,
    model_points,
    reserve_gap,
)
from eurofund.compression.portfolio import Points, Portfolio
from eurofund.errors import LOG
from eurofund.parameters.compression import CompressionSettings
from eurofund.parameters.valuation import ValuationSettings
from eurofund.scenarios.table import ScenarioTable

BOOK, FIRST_LEVEL, TAYLOR = "book", "first_level", "kmeans_taylor"
COMPARED = ("best_estimate", "tvog", "scr")
_SIZES = 5  # numbers of points at which the error is drawn
_FEWEST_PER_CLASS = 2  # at the first of them


@dataclass(frozen=True)
class Yardstick:
    """How a table of policies or points is valued. It takes the place of the fund's book."""

    fund: Fund
    scenarios: ScenarioTable
    valuation: ValuationSettings
    scr: Callable[[Fund, ScenarioTable], float]
    groups: Sequence[str] = ()  # the columns that `scr` needs of the lines


@dataclass(frozen=True)
class Comparison:
    export: ModelPoints
    exported: str  # its `method` in the tables
    # Each has a column `method`, in which `BOOK` is the uncompressed book.
    tables: dict[str, pd.DataFrame]

    def metrics(self) -> dict[str, float | None]:
        """The keys of `compression.json`, for the exported file. An error over zero is None."""
        summary = self.tables["summary"].set_index("method")
        own, book = summary.loc[self.exported], summary.loc[BOOK]
        errors = {
            f"{name}_error": float(own[name] / book[name] - 1) if book[name] else None
            for name in COMPARED
        }
        return {
            "points": len(self.export.points),
            "classes": len(self.export.classes),
            "class_error": float(own["book_error"]),
            **errors,
            "reserve_gap": float(own["reserve_gap"]),
        }


def _measured(
    portfolio: Portfolio, points: Points, yardstick: Yardstick
) -> dict[str, pd.DataFrame]:
    """One method's rows of every table but `sizes`."""
    scenarios, settings = yardstick.scenarios, yardstick.valuation
    by_class, plain = (
        yardstick.fund.replace(book=portfolio.basis.book(points.table, by))
        for by in (["class"], yardstick.groups)
    )
    valuation = value(by_class, scenarios, settings, by=["class"])
    run = project(plain, scenarios, mode=settings.mode, detail="mean")
    assert run.trail is not None
    flows = run.trail.flows["value_best_estimate"][0].sum(axis=1)
    classes = valuation.by_group.groupby("class")[["best_estimate", "tvog"]].sum()
    summary = {
        "points": len(points.table),
        "cells": len(points.table) * len(scenarios) * scenarios.horizon(),
        **portfolio.errors(points.table),
        **classes.sum().to_dict(),
        "scr": yardstick.scr(plain, scenarios),
        "reserve_gap": reserve_gap(class_table(portfolio, points)),
    }
    return {
        "summary": pd.DataFrame([summary]),
        "by_class": classes.reset_index(),
        "by_year": pd.DataFrame({"year": np.arange(len(flows)) + 1, "present_value": flows}),
        "by_scenario": pd.DataFrame(
            {"scenario": np.arange(len(scenarios)) + 1, "best_estimate": run.best_estimate}
        ),
    }


def _sized(portfolio: Portfolio, points: Points, yardstick: Yardstick) -> dict[str, float]:
    fund = yardstick.fund.replace(book=portfolio.basis.book(points.table))
    figures = value(fund, yardstick.scenarios, yardstick.valuation).metrics()
    own = {name: figures[name] for name in ("best_estimate", "tvog")}
    return {"points": len(points.table)} | portfolio.errors(points.table) | own


def sizes_to_try(portfolio: Portfolio, count: int) -> list[int]:
    """Evenly spread on a log scale, up to `count`, or to the lines if they are fewer."""
    most = min(count, len(portfolio.lines))
    fewest = min(_FEWEST_PER_CLASS * len(portfolio.classes), most)
    return sorted({round(size) for size in np.geomspace(fewest, most, _SIZES)})


def compare(
    portfolio: Portfolio,
    settings: CompressionSettings,
    yardstick: Yardstick,
    seed: int,
    sizes: Sequence[int] = (),
) -> Comparison:
    """Every method at `settings.count`, and more briefly at each of `sizes`."""
    count, policies = settings.count, np.arange(len(portfolio.policies))
    methods = {name: compressor(name, portfolio, settings, seed) for name in ("nnls", "calibrated")}
    kmeans = KMeans(portfolio, settings.kmeans, seed)
    clusters = kmeans.clusters(count)
    variants = {
        BOOK: Points(portfolio.policies, policies, np.ones(len(policies))),
        FIRST_LEVEL: portfolio.uncompressed(),
        "nnls": methods["nnls"].points(count),
        "kmeans": clusters.points(0.0),
        TAYLOR: clusters.points(settings.kmeans.taylor or 1.0),
        "calibrated": methods["calibrated"].points(count),
    }
    parts: dict[str, list[pd.DataFrame]] = {}
    for name, points in variants.items():
        LOG.info("Valuing %s: %d rows", name, len(points.table))
        for table, rows in _measured(portfolio, points, yardstick).items():
            parts.setdefault(table, []).append(rows.assign(method=name))
    tables = {table: pd.concat(rows, ignore_index=True) for table, rows in parts.items()}

    usual_kmeans = TAYLOR if settings.kmeans.taylor else "kmeans"
    tables["sizes"] = pd.DataFrame(
        {"method": name}
        | _sized(portfolio, variants[name] if size == count else method.points(size), yardstick)
        for name, method in (methods | {usual_kmeans: kmeans}).items()
        for size in sizes
    )
    exported = usual_kmeans if settings.method == "kmeans" else settings.method
    return Comparison(
        model_points(portfolio, variants[exported], settings.method), exported, tables
    )
