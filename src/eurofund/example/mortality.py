"""Made-up mortality, near French levels: a Gompertz-Makeham law that improves each year."""

import numpy as np
import pandas as pd

_LAST_AGE = 120
_AT_80 = {"M": 0.043, "F": 0.026}  # force of mortality at 80, in 2020
_SLOPE = {"M": 0.105, "F": 0.122}


def _force(sex: str, age: np.ndarray, year: np.ndarray | int) -> np.ndarray:
    senescent = _AT_80[sex] * np.exp(_SLOPE[sex] * (age - 80))
    young = 0.0003 * (1.5 if sex == "M" else 0.7) + 0.003 * np.exp(-2.5 * age)
    improvement = 0.018 / (1 + np.exp((age - 90) / 6))
    return (senescent / (1 + senescent / 1.2) + young) * np.exp(-improvement * (year - 2020))


def tables() -> pd.DataFrame:
    """A period table for savings, and a lighter generational one for annuities."""
    ages = np.arange(_LAST_AGE + 1)

    def rows(name: str, sex: str, generation: int | None, force: np.ndarray) -> pd.DataFrame:
        survivors = 1e5 * np.exp(-np.concatenate([[0], np.cumsum(force[:-1])]))
        keys = {"table": name, "sex": sex, "generation": generation}
        return pd.DataFrame(keys | {"age": ages, "lx": survivors.round(3)})

    parts = [rows("period", sex, None, _force(sex, ages, 2020)) for sex in "MF"]
    for sex in "MF":
        for born in range(1920, 2026):
            years = np.clip(born + ages, 1990, None)
            parts.append(rows("generational", sex, born, 0.85 * _force(sex, ages, years)))
    return pd.concat(parts, ignore_index=True).astype({"generation": "Int64"})


def history(random: np.random.Generator) -> pd.DataFrame:
    """Poisson deaths, around a random trend with a small effect of the year of birth."""
    years, ages = np.meshgrid(np.arange(1978, 2025), np.arange(111), indexing="ij")
    trend = np.cumsum(random.normal(0, 0.6, len(years))) + random.normal(0, 0.7, len(years))
    cohort = 0.02 * np.sin((years - ages) / 5)
    parts = []
    for sex in "FM":
        force = _force(sex, ages, years + (trend - trend[-1])[:, None]) * np.exp(cohort)
        exposure = (3.8e5 * np.exp(-np.cumsum(force, axis=1))).round(2)
        figures = {"deaths": random.poisson(force * exposure).ravel(), "exposure": exposure.ravel()}
        parts.append(
            pd.DataFrame({"sex": sex, "year": years.ravel(), "age": ages.ravel()} | figures)
        )
    return pd.concat(parts, ignore_index=True)
