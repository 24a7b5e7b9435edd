"""New business: cohorts of policies like the book's recent ones, each written at a year's start.

A cohort waits in the book, with a negative seniority, until its single premium comes in. So it
enters the fund on every path in one run of the engine.
"""

import dataclasses
import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from eurofund.errors import InputError, notice
from eurofund.parameters.plan import NewBusiness
from eurofund.portfolio.book import FOR_LIFE, PREMIUMS, Book, Cells, Origin
from eurofund.portfolio.policies import policy_terms
from eurofund.portfolio.pooling import build_book

_AGE_BAND = 10  # years, where policies run for life; those with a term are not split by age
_TERMS = ["product", "sex", "guaranteed_rate", "later_guaranteed_rate"]


def _recent(policies: pd.DataFrame, book: Book, date: dt.date, years: int) -> pd.DataFrame:
    """The savings policies of the last `years`, with their ages and terms at issue."""
    terms = policy_terms(policies, book.products, np.full(len(book.products), FOR_LIFE), date)
    terms = terms.assign(reserve=terms["euro_reserve"] + terms["unit_linked_reserve"])
    recent = terms[(terms["seniority"] < years) & (terms["reserve"] > 0)]
    youngest = recent.groupby(["product", "sex"])["age"].transform("min")  # known to its table
    return recent.assign(
        age=np.maximum(recent["age"] - recent["seniority"], youngest),
        **{
            name: (recent[name] + recent["seniority"]).where(recent[name] < FOR_LIFE)
            for name in ("maturity", "guarantee_years")
        },
    )


def _model_points(recent: pd.DataFrame, date: dt.date) -> pd.DataFrame:
    """As a `policies` table, whose single premiums add up to one euro."""
    means, share = (
        ["age", "maturity", "guarantee_years"],
        recent["reserve"] / recent["reserve"].sum(),
    )
    rows = recent[_TERMS].assign(
        band=(recent["age"] // _AGE_BAND).where(recent["maturity"].isna(), -1),
        steps=recent["guarantee_years"].notna(),
        single_premium=share,
        count=recent["count"] / recent["reserve"].sum(),
        **{name: recent[name] * share for name in means},
    )
    points = rows.groupby([*_TERMS, "band", "steps"], as_index=False).sum(min_count=1)
    age, maturity, guarantee = (points[name] / points["single_premium"] for name in means)

    def after(years: pd.Series) -> pd.Series:
        return pd.Timestamp(date) + pd.to_timedelta((years.round() * 365.25).round(), unit="D")

    return points[[*_TERMS, "single_premium", "count"]].assign(
        policy_id=np.arange(len(points)),
        age=np.floor(age + 0.5).clip(upper=np.floor(recent["age"].max())),
        seniority=0,
        euro_reserve=0.0,
        maturity_date=after(maturity),
        guarantee_end_date=after(guarantee),
    )


def _with_recent_mix(book: Book, recent: pd.DataFrame) -> pd.DataFrame:
    """The products. One that states no split of its premiums gets that of its recent policies."""
    premiums = sum(book.by_line(origin) for origin in PREMIUMS)
    paying = np.bincount(book.lines["product_row"], premiums, len(book.products)) > 0
    totals = recent.groupby("product_row")[["euro_reserve", "reserve"]].sum()
    mix = (totals["euro_reserve"] / totals["reserve"]).reindex(book.products.index)
    stated = book.products["premium_euro_share"]
    return book.products.assign(
        premium_euro_share=stated.where(paying | (stated < 1) | mix.isna(), mix)
    )


def _labelled_like(lines: pd.DataFrame, book: Book) -> pd.DataFrame:
    """Further columns, such as where each life shock costs, come from the nearest line in force."""
    known = book.lines.assign(size=book.by_line(Origin.EURO_RESERVE))
    nearest = [
        np.lexsort(
            (
                -known["size"],
                (known["guaranteed_rate"] - line["guaranteed_rate"]).abs(),
                known["product_row"] != line["product_row"],
                known["annuity"] != line["annuity"],
            )
        )[0]
        for _, line in lines.iterrows()
    ]
    further = book.lines.drop(columns=lines.columns, errors="ignore").iloc[nearest]
    return pd.concat([lines, further.reset_index(drop=True)], axis=1)[book.lines.columns]


def _later(years: np.ndarray | pd.Series, wait: int) -> np.ndarray:
    return np.where(years < FOR_LIFE, years + wait, FOR_LIFE)


def _deferred(cohort: Book, wait: int, premium: float) -> Book:
    """Written in `wait` years, to savers who then have the cohort's ages."""
    lines, cells = cohort.lines, cohort.cells
    dated = ("guarantee_years", "secured_by")
    return dataclasses.replace(
        cohort,
        lines=lines.assign(
            seniority=-wait * ~lines["annuity"], **{k: _later(lines[k], wait) for k in dated}
        ),
        cells=dataclasses.replace(
            cells, maturity=_later(cells.maturity, wait), amounts=cells.amounts * premium
        ),
        lives=cohort.lives.assign(age=cohort.lives["age"] - wait),
        death_rates=np.pad(cohort.death_rates, ((0, 0), (wait, 0))),
    )


def _joined(books: Sequence[Book]) -> Book:
    """Books of the same products."""
    first_lines = np.cumsum([0, *(len(book.lines) for book in books)])
    first_lives = np.cumsum([0, *(len(book.lives) for book in books)])
    parts = [
        dataclasses.replace(
            book.cells,
            line=book.cells.line + line,
            life=book.cells.life + life,
            annuity_line=book.cells.annuity_line + line * (book.cells.annuity_line >= 0),
        )
        for book, line, life in zip(books, first_lines, first_lives, strict=False)
    ]
    width = books[0].death_rates.shape[1]
    return dataclasses.replace(
        books[0],
        lines=pd.concat([book.lines for book in books], ignore_index=True),
        cells=Cells(
            *map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True))
        ),
        lives=pd.concat([book.lives for book in books], ignore_index=True),
        death_rates=np.vstack([book.death_rates[:, :width] for book in books]),
    )


def _yearly_premiums(settings: NewBusiness, recent: float, years: int) -> np.ndarray:
    given = np.atleast_1d(recent if settings.premiums is None else settings.premiums)
    beyond = np.maximum(np.arange(years) - len(given) + 1, 0)
    return given.take(np.arange(years), mode="clip") * (1 + settings.growth) ** beyond


@dataclass(frozen=True, eq=False)
class Sales:
    cohort: Book | None  # one euro of premium, written today
    premiums: np.ndarray  # [year], in euros

    @classmethod
    def planned(
        cls,
        book: Book,
        tables: Mapping[str, pd.DataFrame],
        date: dt.date,
        settings: NewBusiness,
        years: int,
    ) -> Self:
        """`tables` holds the inputs `policies`, `surrender_rates` and `mortality_tables`."""
        recent = _recent(tables["policies"], book, date, settings.recent_years)
        premiums = _yearly_premiums(
            settings, recent["reserve"].sum() / settings.recent_years, years
        )
        if recent.empty:
            lack = f"no savings policy was written in the last {settings.recent_years} years"
            if premiums.any():
                raise InputError(
                    f"orsa.new_business: {lack}, so new ones have no model. "
                    "Raise recent_years, or set premiums to 0."
                )
            if settings.premiums is None:
                notice(f"orsa.new_business: {lack}, so the plan has no new business.")
        if not premiums.any():
            return cls(None, premiums)
        surrenders, lives = tables["surrender_rates"], tables["mortality_tables"]
        products = _with_recent_mix(book, recent)
        cohort = build_book(_model_points(recent, date), products, surrenders, lives, date)
        lines = _labelled_like(cohort.lines, book)
        return cls(dataclasses.replace(cohort, products=products, lines=lines), premiums)

    def added_to(self, book: Book, years: int) -> Book:
        """The book with the cohorts of the first `years`."""
        if self.cohort is None:
            return book
        sold = [(wait, each) for wait, each in enumerate(self.premiums[:years]) if each]
        cohorts = [_deferred(self.cohort, wait, premium) for wait, premium in sold]
        return _joined([dataclasses.replace(book, products=self.cohort.products), *cohorts])

    def mix(self) -> pd.DataFrame:
        """By `product`: its `share` of the premiums, and its `euro_share`."""
        if self.cohort is None:
            return pd.DataFrame({"product": [], "share": [], "euro_share": []})
        products, shares = self.cohort.products, self.cohort.by_line(Origin.SINGLE_PREMIUM)
        table = products[["product"]].assign(
            share=np.bincount(self.cohort.lines["product_row"], shares, len(products)),
            euro_share=products["premium_euro_share"],
        )
        return table[table["share"] > 0]
