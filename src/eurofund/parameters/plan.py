"""Settings of the business plan and of monitoring."""

from eurofund.parameters.section import Section


class OrsaSettings(Section):
    pass


class MonitoringSettings(Section):
    pass
