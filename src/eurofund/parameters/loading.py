"""The whole of `params.yaml`, and how it is read."""

import datetime as dt
from collections import defaultdict
from pathlib import Path
from typing import Any

import yaml
from pydantic import Field, ValidationError

from eurofund.errors import InputError, notice
from eurofund.parameters.compression import CompressionSettings, ModelPointSettings
from eurofund.parameters.fund import FundSettings
from eurofund.parameters.ifrs17 import MortalitySettings, RiskAdjustmentSettings
from eurofund.parameters.inputs import InputSettings
from eurofund.parameters.market import CalibrationSettings, CurveSettings, ScenarioSettings
from eurofund.parameters.orsa import MonitoringSettings, NestedSettings, OrsaSettings
from eurofund.parameters.proxies import GenerativeSettings, ProxyDataSettings, ProxySettings
from eurofund.parameters.section import Section
from eurofund.parameters.solvency import SolvencySettings
from eurofund.parameters.studies import CalibrationStudySettings, RealWorldSettings
from eurofund.parameters.valuation import ValuationSettings


class Parameters(Section):
    valuation_date: dt.date = Field(description="The date of the closing, as YYYY-MM-DD.")
    seed: int = Field(1, ge=0, description="Every random stream derives from it.")
    inputs: InputSettings = InputSettings()
    curve: CurveSettings = CurveSettings()
    calibration: CalibrationSettings = CalibrationSettings()
    scenarios: ScenarioSettings = ScenarioSettings()
    model_points: ModelPointSettings = ModelPointSettings()
    fund: FundSettings = FundSettings()
    valuation: ValuationSettings = ValuationSettings()
    solvency: SolvencySettings = SolvencySettings()
    mortality: MortalitySettings = MortalitySettings()
    risk_adjustment: RiskAdjustmentSettings = RiskAdjustmentSettings()
    calibration_study: CalibrationStudySettings = CalibrationStudySettings()
    compression: CompressionSettings = CompressionSettings()
    proxy_data: ProxyDataSettings = ProxyDataSettings()
    proxies: ProxySettings = ProxySettings()
    generative: GenerativeSettings = GenerativeSettings()
    real_world: RealWorldSettings = RealWorldSettings()
    nested: NestedSettings = NestedSettings()
    orsa: OrsaSettings = OrsaSettings()
    monitoring: MonitoringSettings = MonitoringSettings()


class _Loader(yaml.SafeLoader):
    """Refuses a key given twice, of which YAML would silently keep the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise ValueError(f"line {key.start_mark.line + 1} gives {key.value!r} again")
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def _describe(path: Path, error: ValidationError) -> list[str]:
    """One problem per key. A key that takes several forms fails once for each form."""
    by_key = defaultdict(list)
    for each in error.errors():
        # Parts such as "literal['none']" name a form that was tried, not a key.
        forms = [at for at, part in enumerate(each["loc"]) if "[" in str(part)]
        key = ".".join(str(part) for part in each["loc"][: forms[0] if forms else None])
        message = each["msg"].removeprefix("Value error, ")
        if not isinstance(each["input"], dict):
            message += f" (found {each['input']!r})"
        by_key[key].append(message)
    return [
        f"{path}{', ' if key else ''}{key}: {'; or '.join(dict.fromkeys(messages))}"
        for key, messages in by_key.items()
    ]


def _merged(values: Any, changes: Any) -> Any:
    if not (isinstance(values, dict) and isinstance(changes, dict)):
        return changes
    return values | {key: _merged(values.get(key), change) for key, change in changes.items()}


def load_parameters(
    path: str | Path = "params.yaml", overrides: dict[str, Any] | None = None
) -> Parameters:
    """Read and validate a parameters file. A key left out takes its default."""
    path = Path(path)
    try:
        values = yaml.load(path.read_bytes(), _Loader)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. `eurofund init` writes one.") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path} is not valid YAML: {error}. Correct it.") from None
    if isinstance(values, dict) and isinstance(values.get("valuation_date"), dt.date):
        notice(f"{path}: put valuation_date in quotes, or DVC cannot read this file.")
    try:
        return Parameters.model_validate(_merged(values, overrides) if overrides else values)
    except ValidationError as error:
        raise InputError(_describe(path, error)) from None
