"""Economic scenarios: models, their calibration, generation and validation."""

from eurofund.scenarios.calibration import calibrate
from eurofund.scenarios.generator import generate
from eurofund.scenarios.real_world import RealWorldModel
from eurofund.scenarios.table import ScenarioTable
from eurofund.scenarios.validation import validate

__all__ = ["RealWorldModel", "ScenarioTable", "calibrate", "generate", "validate"]
