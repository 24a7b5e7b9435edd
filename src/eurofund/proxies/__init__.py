"""Supervised and generative proxies of a scenario's present value."""

from eurofund.proxies.conditions import closing_data
from eurofund.proxies.deflated import DeflatedProxy
from eurofund.proxies.fitted import OutsideTrainingWarning, load_proxy
from eurofund.proxies.generative import GenerativeProxy
from eurofund.proxies.paper import ForestProxy, LinearProxy, PerceptronProxy, XGBoostProxy
from eurofund.proxies.paths import scenario_paths

__all__ = [
    "DeflatedProxy",
    "ForestProxy",
    "GenerativeProxy",
    "LinearProxy",
    "OutsideTrainingWarning",
    "PerceptronProxy",
    "XGBoostProxy",
    "closing_data",
    "load_proxy",
    "scenario_paths",
]
