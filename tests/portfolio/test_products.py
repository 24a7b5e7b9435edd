import pandas as pd
import pytest
from support import tiny

from eurofund.errors import InputError
from eurofund.portfolio.products import checked_products, deducted_loadings, surrender_curves
from eurofund.tables.catalogue import schema_of
from eurofund.tables.reading import conform

RATES = pd.DataFrame(
    [("S", 3, 0.05, 0.0), ("S", 0, 0.01, 0.0), ("S", 5, 0.05, 0.0), ("flat", 0, 0.02, 0.03)],
    columns=["table", "seniority", "total", "partial"],
)


def products(*changes):
    raw = pd.DataFrame([tiny.PRODUCT | each for each in changes])
    return checked_products(conform(raw, schema_of("products")), RATES, ["T", "TG05"])


def test_tables_are_found_in_any_letter_case():
    found = products({"product": "B", "annuity_table": "tg05"}, {"surrender_table": "FLAT"})
    assert found[["product", "surrender_table", "annuity_table"]].to_numpy().tolist() == [
        ["B", "S", "TG05"],
        ["P", "flat", "T"],
    ]


def test_each_unknown_table_is_told_once():
    with pytest.raises(InputError) as error:
        products({"surrender_table": "X", "mortality_table": "Y"})
    surrender, mortality = error.value.problems
    assert "row 0, column surrender_table: 'X' is not in surrender_rates, which has S" in surrender
    assert "column mortality_table: 'Y' is not in mortality_tables, which has T, TG05" in mortality


def test_a_row_of_rates_holds_until_the_next():
    flat = {"surrender_table": "flat"}
    penalised = flat | {"product": "R", "surrender_penalty": 0.01, "penalty_years": 4}
    total, partial, last = surrender_curves(products({}, flat | {"product": "Q"}, penalised), RATES)
    assert total[0].tolist() == [0.01, 0.01, 0.01, 0.05, 0.05, 0.05]
    assert set(partial[1]) == {0.03}
    assert last.tolist() == [3, 0, 4]


def test_rates_must_start_at_seniority_zero():
    with pytest.raises(InputError, match="row 0, column seniority: 3 is its table's first"):
        surrender_curves(products({}), RATES.drop(index=1))


def test_the_loading_comes_off_a_gross_guarantee_only():
    loading = {"reserve_loading": 0.006}
    both = products(loading, loading | {"product": "Q", "guarantee_basis": "net"})
    lines = pd.DataFrame({"product_row": [0, 1, 0], "annuity": [False, False, True]})
    assert deducted_loadings(both, lines).tolist() == [0.006, 0, 0]
