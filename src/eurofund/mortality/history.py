"""A population's deaths and exposures, on a grid of ages and years."""

import dataclasses
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from eurofund.errors import InputError, notice
from eurofund.tables.problems import source_of

FEWEST_YEARS = 8  # below this, a trend and its noise cannot be told apart
FEWEST_AGES = 10
_MOST_YEARS = 70  # the longest fit and two tests of ten years; the wars' gaps lie before
_FEWEST_DEATHS = 0.5  # stands for none, whose logarithm does not exist


def _check_complete(rows: pd.DataFrame, ages: np.ndarray, years: np.ndarray, source: str) -> None:
    """Every age has recent data, and every year has the same sexes, since they are pooled."""
    recent = rows[rows["year"] > years[-1] - FEWEST_YEARS]
    gaps = [("age", ages, recent, f"in the last {FEWEST_YEARS} years")]
    gaps += [("year", years, own, f"for sex {sex}") for sex, own in rows.groupby("sex")]
    for name, wanted, given, where in gaps:
        if len(absent := np.setdiff1d(wanted, given[name])):
            raise InputError(
                f"{source}: {name} {absent[0]} has no data {where}. Give every single {name} from "
                f"{wanted[0]} to {wanted[-1]}, or remove the rows on one side of the gap."
            )


@dataclass(frozen=True, eq=False)
class History:
    """Ages and years are consecutive. A cell with no data has no deaths and no exposure."""

    ages: np.ndarray
    years: np.ndarray
    deaths: np.ndarray  # [age, year]
    exposure: np.ndarray  # [age, year], in person-years

    @classmethod
    def from_frame(
        cls, table: pd.DataFrame, ages: tuple[int, int] = (0, 110), last_year: int | None = None
    ) -> Self:
        """From the `mortality_history` input, with the sexes pooled, within these limits."""
        source = source_of(table)
        if "death_rate" in table:
            from_rates = table["death_rate"] * table["exposure"]
            table = table.assign(deaths=table["deaths"].fillna(from_rates))
        rows = table[
            table["deaths"].notna() & (table["exposure"] > 0) & table["age"].between(*ages)
        ]
        if last_year is not None and (rows["year"] > last_year).any():
            notice(f"{source}: the years after {last_year} are left out, as not yet known then.")
            rows = rows[rows["year"] <= last_year]
        rows = rows[rows["year"] > rows["year"].max() - _MOST_YEARS]
        sums = rows.groupby(["age", "year"])[["deaths", "exposure"]].sum()
        seen = (sums["deaths"] > 0).groupby("age").sum()
        usable = seen.index[seen >= rows["year"].nunique() / 2]
        if rows["year"].nunique() < FEWEST_YEARS or len(usable) < FEWEST_AGES:
            raise InputError(
                f"{source}: there are {rows['year'].nunique()} years of data, and {len(usable)} "
                f"ages with deaths in most of them. Give deaths and exposures for {FEWEST_YEARS} "
                f"years and {FEWEST_AGES} of mortality.ages, or set inputs.mortality_history "
                "to null."
            )
        kept = np.arange(usable.min(), usable.max() + 1, dtype=int)
        years = np.arange(rows["year"].min(), rows["year"].max() + 1, dtype=int)
        _check_complete(rows, kept, years, source)
        grid = sums.reindex(pd.MultiIndex.from_product([kept, years]), fill_value=0.0)
        deaths, exposure = grid.to_numpy(float).T.reshape(2, len(kept), len(years))
        return cls(kept, years, deaths, exposure)

    def to_frame(self) -> pd.DataFrame:
        """One row per cell, which `from_cells` reads back."""
        age, year = np.meshgrid(self.ages, self.years, indexing="ij")
        columns = {"age": age, "year": year, "deaths": self.deaths, "exposure": self.exposure}
        return pd.DataFrame({name: values.ravel() for name, values in columns.items()})

    @classmethod
    def from_cells(cls, cells: pd.DataFrame) -> Self:
        ages, years = np.unique(cells["age"]), np.unique(cells["year"])
        return cls(
            ages, years, *cells[["deaths", "exposure"]].to_numpy().T.reshape(2, len(ages), -1)
        )

    @property
    def observed(self) -> np.ndarray:
        return self.exposure > 0

    @property
    def log_rates(self) -> np.ndarray:
        """Of the central death rates, capped at 1; NaN where there is no data."""
        exposure = np.where(self.observed, self.exposure, np.nan)
        return np.minimum(np.log(np.maximum(self.deaths, _FEWEST_DEATHS) / exposure), 0.0)

    def sampling_variance(self) -> np.ndarray:
        """[age]: of a log rate, (1 - q) / deaths, averaged over the years."""
        deaths = np.maximum(self.deaths, _FEWEST_DEATHS)
        dying = np.minimum(deaths / (self.exposure + deaths / 2), 2 / 3)  # as a central rate of 1
        sums, years = ((1 - dying) / deaths * self.observed).sum(axis=1), self.observed.sum(axis=1)
        return np.where(years > 0, sums / np.maximum(years, 1), 1.0)

    def window(self, length: int, skipping: int = 0) -> Self:
        """The last `length` years, or as many as there are, before the last `skipping`."""
        end = max(len(self.years) - skipping, 0)
        kept = slice(max(end - length, 0), end)
        return type(self)(self.ages, self.years[kept], self.deaths[:, kept], self.exposure[:, kept])

    def only(self, cells: np.ndarray) -> Self:
        """With no data outside these cells, given by [age, year]."""
        return dataclasses.replace(self, deaths=self.deaths * cells, exposure=self.exposure * cells)
