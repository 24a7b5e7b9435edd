"""Settings of the real-world generator and of the calibration study."""

from eurofund.parameters.section import Section


class RealWorldSettings(Section):
    pass


class CalibrationStudySettings(Section):
    pass
