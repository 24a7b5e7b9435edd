import numpy as np
import pytest
from support import example, tiny

from eurofund.errors import InputError
from eurofund.portfolio import build_book
from eurofund.portfolio.book import Book, Origin


def book(policy, **options):
    tables = {name: tiny.inputs(policy)[name] for name in example.BOOK_TABLES}
    return build_book(**tables, valuation_date=tiny.DATE, **options)


def test_ages_pool_and_guarantees_do_not():
    policies = [{"age": 30}, {"age": 70.25, "sex": "M"}, {"guaranteed_rate": 0.01}]
    pooled = book(policies)
    assert pooled.by_line(Origin.EURO_RESERVE).tolist() == [2000, 1000]
    by_age = np.bincount(pooled.lives["age"][pooled.cells.life], pooled.cells.amounts[:, 0])
    assert by_age[[70, 71]].tolist() == [750, 250]
    assert len(book(policies, by=["sex"]).lines) == len(book(policies, pooled=False).lines) == 3


def test_a_policy_older_than_its_table_is_an_error():
    with pytest.raises(InputError, match=r"125.*table T lacks"):
        book([{}, {"age": 125}])


def test_grouping_by_a_missing_column_is_an_error():
    with pytest.raises(InputError, match="no column branch"):
        book({}, by=["branch"])


def test_a_stored_book_gives_the_same_values(fund, scenarios):
    stored = fund.replace(book=Book.from_frames(fund.book.to_frames()))
    assert tiny.estimate(stored, scenarios) == tiny.estimate(fund, scenarios)
