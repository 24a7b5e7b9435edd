import pytest
from support import example

from eurofund.compression.methods import portfolio_of
from eurofund.example import VALUATION_DATE
from eurofund.parameters.compression import CompressionSettings


@pytest.fixture(scope="package")
def arguments(scenarios):
    """Of `compress`, for the example at 1,500 policies, up to the settings."""
    return *(example.tables()[name] for name in example.BOOK_TABLES), VALUATION_DATE, scenarios


@pytest.fixture(scope="package")
def settings():
    return CompressionSettings(count=120, classes=("product", "guaranteed_rate"))


@pytest.fixture(scope="package")
def portfolio(arguments, settings):
    return portfolio_of(*arguments, settings)
