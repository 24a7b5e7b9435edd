import pytest
from support import example

from eurofund.mortality.history import History


@pytest.fixture(scope="session")
def history():
    """The example's, at 30 ages."""
    return History.from_frame(example.tables()["mortality_history"], (55, 84))
