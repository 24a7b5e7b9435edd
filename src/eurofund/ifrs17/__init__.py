"""IFRS 17: the current estimate by group, and the Risk Adjustment."""

from eurofund.ifrs17.assessment import RiskAdjustment, risk_adjustment
from eurofund.ifrs17.groups import grouped_book
from eurofund.mortality.forecasts import mortality_surfaces

__all__ = ["RiskAdjustment", "grouped_book", "mortality_surfaces", "risk_adjustment"]
