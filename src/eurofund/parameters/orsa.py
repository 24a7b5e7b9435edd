"""Settings of nested simulation."""

from eurofund.parameters.plan import MonitoringSettings, OrsaSettings
from eurofund.parameters.section import Section

__all__ = ["MonitoringSettings", "NestedSettings", "OrsaSettings"]


class NestedSettings(Section):
    pass
