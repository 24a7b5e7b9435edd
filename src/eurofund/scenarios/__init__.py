"""Economic scenarios: models, their calibration, generation and validation."""

from eurofund.scenarios.calibration import calibrate
from eurofund.scenarios.generator import generate
from eurofund.scenarios.table import ScenarioTable

__all__ = ["ScenarioTable", "calibrate", "generate"]
