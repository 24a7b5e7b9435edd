"""Death rates of whole-age lives, from period or generational tables."""

import numpy as np
import pandas as pd

from eurofund.compiled import compiled
from eurofund.errors import notice
from eurofund.tables.problems import Problems

AGES = 152  # beyond any table's last age


class LifeTables:
    """The `mortality_tables` input, indexed by table, sex and generation."""

    def __init__(self, tables: pd.DataFrame) -> None:
        tables = tables.sort_values(["table", "sex", "generation", "age"])
        keys = tables.assign(generation=tables["generation"].fillna(0))
        groups = keys.groupby(["table", "sex", "generation"], sort=False)
        next_age, next_lx = groups["age"].shift(-1), groups["lx"].shift(-1)
        inner, from_lx = next_age.notna(), tables["qx"].isna()
        # Some files write the ages before a generation enters the table as zeros.
        entered = ((groups["lx"].cummax() > 0) | ~from_lx).to_numpy()
        problems = Problems(tables)
        problems.flag(
            inner & (next_age != tables["age"] + 1), "age", "is followed by a gap. Give every age."
        )
        problems.flag(
            from_lx & entered & (next_lx > tables["lx"]),
            "lx",
            "is below the next age's. Survivors must fall.",
        )
        problems.flag(
            from_lx & inner & next_lx.isna(),
            "lx",
            "is followed by a blank. Use lx or qx, not both.",
        )
        problems.raise_any()
        from_survivors = (1 - next_lx / tables["lx"].where(tables["lx"] > 0)).fillna(1.0)
        rates = tables["qx"].fillna(from_survivors).where(inner, 1.0).to_numpy()
        ages = tables["age"].to_numpy().astype(int)
        self._rates: dict[tuple[str, str], dict[int, np.ndarray]] = {}
        for (table, sex, generation), rows in groups.indices.items():
            by_age = np.full(AGES, np.nan)
            by_age[ages[rows]] = np.where(entered[rows], rates[rows], np.nan)
            self._rates.setdefault((table, sex), {})[int(generation)] = by_age
        self._borrowed: set[str] = set()

    @property
    def names(self) -> list[str]:
        return sorted({table for table, _ in self._rates})

    def death_rates(self, table: str, sex: str, age: int, year: int) -> np.ndarray:
        """Rates for each coming year of someone aged `age` in `year`.

        The first is NaN where the table does not cover that sex and age.
        """
        generations = self._rates.get((table, sex))
        if generations is None or age >= AGES:
            return np.full(AGES, np.nan)
        generation = year - age
        if generation not in generations:
            generation = min(generations, key=lambda known: abs(known - year + age))
            if generation and table not in self._borrowed:
                self._borrowed.add(table)
                notice(
                    f"mortality_tables: {table} lacks some generations, such as {year - age}. "
                    "The nearest one is used."
                )
        rates = np.concatenate([generations[generation][age:], np.ones(age)])
        rates[1:][np.isnan(rates[1:])] = 1.0
        return rates


@compiled
def annuity_factors(death_rates: np.ndarray, rate: np.ndarray) -> np.ndarray:
    """[life, year]: value at the start of each year of one euro a year, paid at mid-year.

    Half of those who die in a year receive that year's payment.
    """
    factors = np.zeros((len(death_rates), death_rates.shape[1] + 1))
    for life in range(len(death_rates)):
        discount = 1 / (1 + rate[life])
        for year in range(death_rates.shape[1] - 1, -1, -1):
            q = death_rates[life, year]
            later = (1 - q) * discount * factors[life, year + 1]
            factors[life, year] = (1 - q / 2) * np.sqrt(discount) + later
    return factors
