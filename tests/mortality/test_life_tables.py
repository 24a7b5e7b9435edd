import numpy as np
import pandas as pd
import pytest

from eurofund.errors import InputError
from eurofund.mortality.life_tables import AGES, LifeTables, annuity_factors
from eurofund.tables import read_table
from eurofund.tables.catalogue import schema_of
from eurofund.tables.reading import conform


def tables(*parts):
    rows = pd.concat([pd.DataFrame({"table": "T", "sex": "F"} | part) for part in parts])
    return LifeTables(conform(rows.reset_index(drop=True), schema_of("mortality_tables")))


def test_survivors_and_rates_give_the_same_table_and_all_die_at_its_end():
    by_survivors = tables({"age": [60, 61, 62], "lx": [1000.0, 900.0, 720.0]})
    by_rates = tables({"age": [60, 61, 62], "qx": [0.1, 0.2, 0.3]})
    for table in (by_survivors, by_rates):
        rates = table.death_rates("T", "F", 60, 2025)
        assert len(rates) == AGES
        assert rates[:2] == pytest.approx([0.1, 0.2])
        assert (rates[2:] == 1).all()


@pytest.mark.parametrize(("sex", "age"), [("M", 60), ("F", 59), ("F", 63), ("F", 500)])
def test_a_life_outside_the_table_has_no_rate(sex, age):
    assert np.isnan(tables({"age": [60, 61, 62], "qx": 0.1}).death_rates("T", sex, age, 2025)[0])


def test_a_life_follows_its_generation_or_else_the_nearest(caplog):
    table = tables(
        {"generation": 1960, "age": range(50, 90), "qx": 0.02},
        {"generation": 1965, "age": range(50, 90), "qx": 0.01},
    )
    assert table.death_rates("T", "F", 65, 2025)[0] == 0.02
    assert table.death_rates("T", "F", 60, 2025)[0] == 0.01
    assert not caplog.text
    assert table.death_rates("T", "F", 52, 2025)[0] == 0.01
    assert "such as 1973" in caplog.text


def test_zeros_before_a_generation_enters_are_not_deaths():
    table = tables({"age": [58, 59, 60, 61], "lx": [0.0, 0.0, 100.0, 90.0]})
    assert np.isnan(table.death_rates("T", "F", 58, 2025)[0])
    assert table.death_rates("T", "F", 60, 2025)[0] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("part", "complaint"),
    [
        ({"age": [60, 62], "qx": 0.1}, "followed by a gap"),
        ({"age": [60, 61], "lx": [90.0, 100.0]}, "Survivors must fall"),
        ({"age": [60, 61], "lx": [90.0, None], "qx": [None, 0.1]}, "lx or qx, not both"),
    ],
)
def test_a_broken_table_is_refused(part, complaint):
    with pytest.raises(InputError, match=complaint):
        tables(part)


def test_annuity_factor_at_a_constant_rate_of_death():
    q, rate = 0.2, 0.03
    factors = annuity_factors(np.full((1, AGES), q), np.array([rate]))
    assert factors[0, 0] == pytest.approx((1 - q / 2) * np.sqrt(1 + rate) / (rate + q))


def test_life_expectancy_under_the_french_tables(reference_data):
    """France in 2000-2002: about 75.5 years for men, and 83 for women."""
    file = reference_data / "closing_2025-01-31/mortality_tables.csv"
    table = LifeTables(read_table(file, "mortality_tables"))
    for sex, years in (("M", 75.5), ("F", 83.0)):
        rates = table.death_rates("T00-02", sex, 0, 2025)
        assert annuity_factors(rates[None], np.zeros(1))[0, 0] == pytest.approx(years, abs=0.1)
