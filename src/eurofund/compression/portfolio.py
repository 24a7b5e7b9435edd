"""Policies in their classes, and their first-level lines (Kouyaté, 2022, 2.2 and 2.3.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
import pandas as pd

from eurofund.compression.basis import Basis
from eurofund.compression.exits import exit_probabilities
from eurofund.compression.merging import merged
from eurofund.dates import years_from
from eurofund.errors import InputError
from eurofund.parameters.compression import CompressionSettings
from eurofund.portfolio.book import AMOUNTS, FOR_LIFE, LINE_KEY, Book
from eurofund.portfolio.policies import harmonised
from eurofund.tables.catalogue import schema_of
from eurofund.tables.reading import conform

_LABELS = (*LINE_KEY, "network", "sex", "maturity_date")  # what a merged row keeps as it is


@dataclass(frozen=True, eq=False)
class Points:
    """What a method gives. A point's amounts are its policies', times their weights."""

    table: pd.DataFrame  # the `policies` layout, and `class`
    point: np.ndarray  # [policy]: its row of the table, or -1 where its weight is zero
    weight: np.ndarray  # [policy]
    uneven: int = 0  # points that are alone in their class, and whose amounts are its totals


class Compressor(Protocol):
    """A method, prepared for one portfolio."""

    def points(self, count: int) -> Points:
        """At most `count` points, and at least one in each class."""
        ...


@dataclass(frozen=True, eq=False)
class Portfolio:
    """Both tables have the `policies` layout with `age` and `seniority` filled, and `class`."""

    basis: Basis
    classes: pd.DataFrame  # one row each, with the values that its policies share
    policies: pd.DataFrame
    lines: pd.DataFrame  # sorted by class
    line: np.ndarray  # [policy]

    @cached_property
    def line_book(self) -> Book:
        return self.basis.rows(self.lines)

    @cached_property
    def line_exits(self) -> np.ndarray:
        return exit_probabilities(self.line_book, self.basis.central.horizon())

    @cached_property
    def line_values(self) -> np.ndarray:
        """[class]: the reference of the paper's measure."""
        return self.basis.class_values(self.basis.book(self.lines, ["class"]))

    @cached_property
    def pooled_book(self) -> Book:
        """Every policy, pooled exactly within its class."""
        return self.basis.book(self.policies, ["class"])

    @cached_property
    def book_values(self) -> np.ndarray:
        """[class]: as `line_values`, with no error from the first level."""
        return self.basis.class_values(self.pooled_book)

    @cached_property
    def annuity_reserves(self) -> np.ndarray:
        return self.basis.annuity_reserves(self.policies)

    def uncompressed(self) -> Points:
        """The first-level lines, as points."""
        return Points(self.lines, self.line, np.ones(len(self.line)))

    def errors(self, points: pd.DataFrame) -> dict[str, float]:
        """The paper's measure: the sum over classes of absolute errors, over the Best Estimate.

        The paper takes it against the first-level lines. `book_error` is against the policies.
        """
        values = self.basis.class_values(self.basis.book(points, ["class"]))
        return {
            name: float(np.abs(values - reference).sum() / (abs(reference.sum()) or 1.0))
            for name, reference in (
                ("line_error", self.line_values),
                ("book_error", self.book_values),
            )
        }

    def check_count(self, count: int) -> None:
        if count < len(self.classes):
            raise InputError(
                f"compression.count: {count:,} model points cannot stand for "
                f"{len(self.classes):,} classes, of which each needs one. Raise it, or list fewer "
                "columns in compression.classes and solvency.groups."
            )


def members_of(table: pd.DataFrame) -> list[np.ndarray]:
    """The rows of each class, in order."""
    labels = table["class"].to_numpy()
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def scaled(table: pd.DataFrame, weights: np.ndarray) -> pd.DataFrame:
    """The rows with every amount, and their number of policies, times a weight."""
    return table.assign(**{name: table[name] * weights for name in AMOUNTS}).reset_index(drop=True)


def _numbered(keys: pd.DataFrame) -> np.ndarray:
    return keys.groupby(list(keys), dropna=False).ngroup().to_numpy()


def build_portfolio(
    policies: pd.DataFrame, basis: Basis, settings: CompressionSettings, groups: Sequence[str] = ()
) -> Portfolio:
    """A line's policies share their class, sex and terms, and bands of age and seniority."""
    names = list(dict.fromkeys(["product", *settings.classes, *groups, "annuity"]))
    if unknown := [name for name in names if name not in _LABELS]:
        raise InputError(
            f"compression.classes or solvency.groups: classes cannot be made by {unknown[0]!r}. "
            f"Choose from: {', '.join(_LABELS)}. Any label of yours can be read as network."
        )
    products = conform(basis.products, schema_of("products"))
    policies = harmonised(conform(policies, schema_of("policies")), products)
    terms = basis.terms(policies)
    seniority = -years_from(basis.valuation_date, policies["issue_date"])
    policies = policies.assign(
        age=terms["age"], seniority=np.where(np.isnan(seniority), policies["seniority"], seniority)
    )
    terms = terms.reset_index(drop=True)
    policies = policies.reset_index(drop=True)
    terms.attrs, policies.attrs = {}, {}
    shared = pd.DataFrame({name: (terms if name in LINE_KEY else policies)[name] for name in names})
    policies["class"] = _numbered(shared)
    classes = shared.iloc[np.unique(policies["class"], return_index=True)[1]]

    keys = terms[[*LINE_KEY, "sex", "maturity"]].assign(
        seniority=terms["seniority"] // settings.seniority_band,
        age=np.floor(terms["age"] + 1e-9) // settings.age_band,
    )
    keys.insert(0, "class", policies["class"])
    line = _numbered(keys)
    in_force = policies.assign(  # a guarantee that has ended, or that changes nothing, has no date
        guaranteed_rate=terms["guaranteed_rate"],
        guarantee_end_date=policies["guarantee_end_date"].where(
            terms["guarantee_years"] < FOR_LIFE
        ),
    )
    return Portfolio(basis, classes.reset_index(drop=True), policies, merged(in_force, line), line)
