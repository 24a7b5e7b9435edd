"""Settings of stochastic mortality and of the IFRS 17 Risk Adjustment."""

from eurofund.parameters.section import Section


class MortalitySettings(Section):
    pass


class RiskAdjustmentSettings(Section):
    pass
