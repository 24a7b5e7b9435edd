"""The liabilities: lines of policies that react alike to a scenario, and their cells."""

import dataclasses
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Self

import numpy as np
import pandas as pd

FOR_LIFE = 999  # years: a term that never comes


class Origin(IntEnum):
    """What a cell holds. Each origin of a line follows its own survival curve."""

    EURO_RESERVE = 0
    UNIT_LINKED_RESERVE = 1
    ANNUAL_PREMIUM = 2
    FREE_PREMIUM = 3
    SINGLE_PREMIUM = 4
    COUNT = 5
    ANNUITY_AMOUNT = 6


AMOUNTS = tuple(origin.name.lower() for origin in Origin)
PREMIUMS = (Origin.ANNUAL_PREMIUM, Origin.FREE_PREMIUM, Origin.SINGLE_PREMIUM)

# What a line's policies share, besides the columns that the user groups by.
LINE_KEY = (
    "product",
    "annuity",  # in payment, so neither surrendered nor matured
    "guaranteed_rate",
    "guarantee_years",
    "later_guaranteed_rate",
    "seniority",  # completed years, up to the last one that changes anything; -2: written in 2
    "reacts",  # holds euros or will, so surrenders depend on the credited rate
    "premium_years",
    "secured_by",  # the maturity year, where units are secured before it
)
# Columns of the lines that shocks set, with the values that leave a line alone.
UNSTRESSED = {
    "mortality_factor": 1.0,
    "extra_deaths": 0.0,  # added to the first year's death rate
    "surrender_factor": 1.0,  # on structural rates, total and partial
    "surrender_change_limit": 1.0,  # on the change that this factor makes
    "immediate_surrender": 0.0,  # share of the policies that leave at the valuation date
}


@dataclass(frozen=True, eq=False)
class Cells:
    """A line's amounts by life and maturity, sorted by line."""

    line: np.ndarray
    life: np.ndarray  # row of `Book.lives`
    maturity: np.ndarray  # the policies mature at the end of this year, counted from 1
    annuity_line: np.ndarray  # the line that receives conversions at maturity, or -1
    amounts: np.ndarray  # [cell, Origin]

    def to_frame(self) -> pd.DataFrame:
        keys = ("line", "life", "maturity", "annuity_line")
        return pd.DataFrame(
            {name: getattr(self, name) for name in keys}
            | dict(zip(AMOUNTS, self.amounts.T, strict=True))
        )

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Self:
        keys = ("line", "life", "maturity", "annuity_line")
        return cls(
            **{name: np.array(frame[name], dtype=np.int64) for name in keys},
            amounts=np.array(frame[list(AMOUNTS)], dtype=float, order="C"),
        )


@dataclass(frozen=True, eq=False)
class Book:
    """Treat every part as read-only: the engine keeps what it derives from a book."""

    products: pd.DataFrame  # the `products` input, sorted by name
    lines: pd.DataFrame  # `LINE_KEY`, the user's columns, `last_credited_rate`, `UNSTRESSED`
    cells: Cells
    lives: pd.DataFrame  # `table`, `sex`, whole `age`
    death_rates: np.ndarray  # [life, coming year]
    total_surrenders: np.ndarray  # [product, seniority]; the last column holds from then on
    partial_surrenders: np.ndarray  # likewise

    def by_line(self, origin: Origin) -> np.ndarray:
        """Each line's total of one origin."""
        return np.bincount(self.cells.line, self.cells.amounts[:, origin], len(self.lines))

    def with_lines(self, **columns: Any) -> Self:
        """The book with some columns of its lines replaced or added."""
        return dataclasses.replace(self, lines=self.lines.assign(**columns))

    def with_unit_linked_scaled(self, factor: float) -> Self:
        """The book after a move in the price of units."""
        amounts = self.cells.amounts.copy()
        amounts[:, Origin.UNIT_LINKED_RESERVE] *= factor
        return dataclasses.replace(self, cells=dataclasses.replace(self.cells, amounts=amounts))

    def to_frames(self) -> dict[str, pd.DataFrame]:
        """Tables to store, from which `from_frames` rebuilds the book."""
        years = [f"q_{year}" for year in range(self.death_rates.shape[1])]
        product, seniority = np.indices(self.total_surrenders.shape).reshape(2, -1)
        return {
            "products": self.products,
            "lines": self.lines,
            "cells": self.cells.to_frame(),
            "lives": pd.concat([self.lives, pd.DataFrame(self.death_rates, columns=years)], axis=1),
            "surrenders": pd.DataFrame(
                {
                    "product": self.products["product"].to_numpy()[product],
                    "seniority": seniority,
                    "total": self.total_surrenders.ravel(),
                    "partial": self.partial_surrenders.ravel(),
                }
            ),
        }

    @classmethod
    def from_frames(cls, frames: dict[str, pd.DataFrame]) -> Self:
        products, lives, surrenders = frames["products"], frames["lives"], frames["surrenders"]
        return cls(
            products=products,
            lines=frames["lines"],
            cells=Cells.from_frame(frames["cells"]),
            lives=lives[["table", "sex", "age"]],
            death_rates=np.array(lives.filter(regex=r"^q_"), order="C"),
            total_surrenders=surrenders["total"].to_numpy().reshape(len(products), -1),
            partial_surrenders=surrenders["partial"].to_numpy().reshape(len(products), -1),
        )
