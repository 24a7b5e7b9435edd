"""Settings of nested simulation, the business plan and monitoring."""

from eurofund.parameters.section import Section


class NestedSettings(Section):
    pass


class OrsaSettings(Section):
    pass


class MonitoringSettings(Section):
    pass
