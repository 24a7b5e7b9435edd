import pytest
from support import example

from eurofund.parameters.market import ScenarioSettings
from eurofund.parameters.proxies import ProxyDataSettings
from eurofund.proxies.engine_sets import EngineSets


@pytest.fixture(scope="session")
def table():
    return example.scenarios(256, 10)


@pytest.fixture(scope="session")
def maker(fund, table):
    settings = ProxyDataSettings(scenarios=600, paper_scenarios=160)
    return EngineSets(fund, table, ScenarioSettings(), settings)


@pytest.fixture(scope="session")
def sets(maker):
    models = example.calibration().models
    return maker.made(models, {"wilder": models.scaled(1.5)})
