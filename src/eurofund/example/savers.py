"""The example's made-up products and policies. Between them they use every mechanism."""

import datetime as dt
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

ANNUITY_FACTOR = 14.0  # roughly, an annuity's reserve per euro a year
_RETIREMENT_AGE = 65
_NETWORKS = {"agents": 0.35, "bank": 0.4, "brokers": 0.15, "online": 0.1}

_COMMON = {
    "surrender_table": "retail",
    "mortality_table": "period",
    "cost_per_policy": 24,
    "cost_per_act": 40,
    "cost_on_reserve": 0.0008,
    "commission_rate": 0.0018,
    "c3s_rate": 0.0016,
}
_PRODUCTS: dict[str, dict[str, Any]] = {
    # Closed to new business, with high guarantees, some of which step down.
    "HERITAGE": {
        "profit_share": 0.9,
        "reserve_loading": 0.005,
        "clause": "financial_and_technical",
        "guarantee_basis": "net",
        "last_credited_rate": 0.026,
        "surrender_table": "settled",
    },
    "LIVRET": {
        "profit_share": 0.85,
        "reserve_loading": 0.006,
        "clause": "legal",
        "guarantee_basis": "net",
        "last_credited_rate": 0.023,
    },
    "MULTI": {
        "profit_share": 0.9,
        "reserve_loading": 0.007,
        "unit_linked_loading": 0.0085,
        "last_credited_rate": 0.026,
        "premium_loading": 0.015,
        "premium_commission": 0.01,
        "premium_euro_share": 0.6,
        "premium_growth": -0.1,
        "committed_premiums": False,
        "switch_to_unit_linked": 0.01,
        "switch_to_euro": 0.015,
        "switch_loading": 0.005,
    },
    "PATRIMOINE": {
        "profit_share": 0.9,
        "reserve_loading": 0.006,
        "unit_linked_loading": 0.007,
        "clause": "discretionary",
        "target_spread": 0.003,
        "last_credited_rate": 0.03,
        "surrender_table": "wealth",
        "cost_per_policy": 70,
    },
    # A fixed term, with a fixed target and a penalty for leaving early.
    "AVENIR": {
        "profit_share": 0.85,
        "reserve_loading": 0.006,
        "target_rate": 0.025,
        "last_credited_rate": 0.025,
        "surrender_penalty": 0.03,
        "penalty_years": 5,
        "premium_loading": 0.02,
    },
    # A pension plan: regular premiums, units secured before retirement, then an annuity.
    "RETRAITE": {
        "profit_share": 0.9,
        "reserve_loading": 0.007,
        "unit_linked_loading": 0.008,
        "last_credited_rate": 0.027,
        "surrender_table": "pension",
        "premium_loading": 0.025,
        "premium_commission": 0.015,
        "premium_euro_share": 0.4,
        "premium_growth": 0.015,
        "securing_years": 8,
        "annuity_share": 0.4,
        "annuity_loading": 0.02,
        "annuity_table": "generational",
    },
}


class _Profile(NamedTuple):
    product: str
    share: float  # of the policies
    seniority: tuple[float, float]
    age: tuple[float, float, float, float]  # mean, deviation, lowest, highest
    median_savings: float
    with_units: float  # share of the policies that hold some


_PROFILES = (
    _Profile("HERITAGE", 0.10, (25, 38), (77, 9, 48, 100), 26_000, 0),
    _Profile("LIVRET", 0.22, (6, 25), (66, 14, 28, 100), 17_000, 0),
    _Profile("MULTI", 0.48, (0, 20), (59, 15, 22, 99), 19_000, 0.75),
    _Profile("PATRIMOINE", 0.04, (0, 16), (65, 12, 32, 96), 130_000, 0.9),
    _Profile("AVENIR", 0.06, (0, 10), (46, 13, 18, 80), 9_000, 0),
    _Profile("RETRAITE", 0.08, (0, 6), (51, 8, 35, 64.4), 11_000, 0.9),
    _Profile("annuity", 0.02, (1, 25), (76, 7, 65, 98), 26_000, 0),
)


def products() -> pd.DataFrame:
    return pd.DataFrame([{"product": name} | _COMMON | own for name, own in _PRODUCTS.items()])


def surrender_rates() -> pd.DataFrame:
    """With a peak at eight years, when tax relief starts."""
    retail = [(0, 0.012, 0.015), (4, 0.018, 0.018), (8, 0.045, 0.035), (9, 0.033, 0.026)]
    retail += [(10, 0.025, 0.022), (15, 0.022, 0.022)]
    tables = {
        "retail": retail,
        "wealth": [(years, 0.8 * total, 1.3 * partial) for years, total, partial in retail],
        "settled": [(0, 0.015, 0.018)],
        "pension": [(0, 0.01, 0.0)],
    }
    rows = [(name, *row) for name, table in tables.items() for row in table]
    return pd.DataFrame(rows, columns=["table", "seniority", "total", "partial"]).round(4)


def _dates(date: dt.date, years: np.ndarray) -> np.ndarray:
    """`years` after `date`; NaN gives no date."""
    return np.datetime64(date, "D") + np.round(years * 365.25).astype("timedelta64[D]")


def policies(count: int, date: dt.date, random: np.random.Generator) -> pd.DataFrame:
    kind = random.choice(len(_PROFILES), count, p=[profile.share for profile in _PROFILES])

    def of_profile(field: str) -> np.ndarray:
        return np.array([getattr(profile, field) for profile in _PROFILES])[kind].T

    def one_in(odds: int) -> np.ndarray:
        return random.integers(odds, size=count) == 0

    product = of_profile("product")
    heritage, multi, avenir, pension, annuity = (
        product == name for name in ("HERITAGE", "MULTI", "AVENIR", "RETRAITE", "annuity")
    )
    mean, deviation, youngest, oldest = of_profile("age")
    age = random.normal(mean, deviation, count)
    age = np.where((age < youngest) | (age > oldest), random.uniform(youngest, oldest), age)
    seniority = np.minimum(random.uniform(*of_profile("seniority")), age - 1)
    savings = of_profile("median_savings") * random.lognormal(0, 1.1, count)
    in_units = (random.random(count) < of_profile("with_units")) * random.beta(2.2, 2.6, count)
    guarantee = np.select(
        [heritage & (seniority > 33), heritage & (seniority > 29), heritage, annuity, avenir],
        [0.035, 0.025, 0.02, 0.015 * (seniority > 12), 0.01],
        0.005 * ((product == "LIVRET") & (seniority > 15)),
    )
    # The youngest old contracts keep their rate for 30 years, then 1%.
    stepping = heritage & (seniority <= 29)
    maturity = np.select([pension, avenir], [_RETIREMENT_AGE - age, 12 - seniority], np.nan)
    monthly = 12 * random.choice([50, 100, 150, 300], count)
    return pd.DataFrame(
        {
            "product": np.where(annuity, "RETRAITE", product),
            "network": random.choice(list(_NETWORKS), count, p=list(_NETWORKS.values())),
            "birth_date": _dates(date, -age),
            "sex": random.choice(["F", "M"], count, p=[0.53, 0.47]),
            "issue_date": _dates(date, -seniority),
            "euro_reserve": (savings * (1 - in_units) * ~annuity).round(2),
            "unit_linked_reserve": (savings * in_units).round(2),
            "guaranteed_rate": guarantee,
            "guarantee_end_date": _dates(date, np.where(stepping, 30 - seniority, np.nan)),
            "later_guaranteed_rate": 0.01 * stepping,
            "maturity_date": _dates(date, maturity),
            "annual_premium": monthly * ((pension & ~one_in(3)) | (multi & one_in(8))),
            "free_premium": (0.1 * savings * (multi & one_in(4))).round(),
            "single_premium": (0.2 * savings * (avenir & (seniority < 0.5))).round(),
            "annuity_amount": (savings / ANNUITY_FACTOR * annuity).round(2),
        }
    )
