import pytest
from support import example, tiny

from eurofund.alm import build_fund
from eurofund.example import VALUATION_DATE
from eurofund.ifrs17 import grouped_book, mortality_surfaces
from eurofund.parameters.fund import FundSettings
from eurofund.parameters.ifrs17 import MortalitySettings
from eurofund.portfolio import build_assets


@pytest.fixture(scope="session")
def grouped():
    """The example at 400 policies, one line each."""
    tables = example.tables(400)
    book = grouped_book(*(tables[name] for name in example.BOOK_TABLES), VALUATION_DATE)
    return example.fund(tables, boundary="ifrs17").replace(book=book)


@pytest.fixture(scope="session")
def mortality():
    settings = MortalitySettings(ages=(50, 95), years=12)
    return mortality_surfaces(example.tables()["mortality_history"], 30, settings)


@pytest.fixture(scope="session")
def plain_fund():
    """Makes a fund in cash that credits nothing. `q` may be a function of the age."""

    def make(policies, product=None, q=0.0, total=0.0, **options):
        tables = tiny.inputs(policies, product, total=total)
        tables["mortality_tables"]["qx"] = (
            q(tables["mortality_tables"]["age"]) if callable(q) else q
        )
        book = grouped_book(*(tables[name] for name in example.BOOK_TABLES), tiny.DATE, **options)
        assets = build_assets(tables["assets"], tiny.DATE)
        return build_fund(book, assets, settings=FundSettings(**tiny.QUIET))

    return make
