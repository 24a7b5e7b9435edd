"""The asset-liability engine: a fund and scenarios in, cash flows and present values out."""

from eurofund.alm.engine import project
from eurofund.alm.fund import Fund, build_fund
from eurofund.alm.later import advance
from eurofund.alm.valuation import Valuation, value

__all__ = ["Fund", "Valuation", "advance", "build_fund", "project", "value"]
