"""The whole of `params.yaml`, and how it is read."""

import datetime as dt
import difflib
import re
from pathlib import Path
from typing import Any

import yaml
from pydantic import Field, field_validator

from eurofund.errors import InputError, notice
from eurofund.parameters.compression import CompressionSettings, ModelPointSettings
from eurofund.parameters.fund import FundSettings
from eurofund.parameters.ifrs17 import MortalitySettings, RiskAdjustmentSettings
from eurofund.parameters.inputs import InputSettings
from eurofund.parameters.market import CalibrationSettings, CurveSettings, ScenarioSettings
from eurofund.parameters.orsa import NestedSettings
from eurofund.parameters.plan import MonitoringSettings, OrsaSettings
from eurofund.parameters.proxies import GenerativeSettings, ProxyDataSettings, ProxySettings
from eurofund.parameters.section import Section, validated
from eurofund.parameters.solvency import SolvencySettings
from eurofund.parameters.studies import CalibrationStudySettings, RealWorldSettings
from eurofund.parameters.valuation import ValuationSettings

FORMAT_VERSION = 1


class Parameters(Section):
    format_version: int = Field(
        FORMAT_VERSION, ge=1, description="Of this file. A later one than is known is refused."
    )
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

    @field_validator("valuation_date", mode="before")
    @classmethod
    def _written_as_a_date(cls, value: Any) -> Any:
        """pydantic would take a number for seconds since 1970."""
        if not isinstance(value, dt.date) and not re.fullmatch(r"\d{4}-\d\d-\d\d", str(value)):
            raise ValueError('write it as "2025-12-31"')
        return value


class _Loader(yaml.SafeLoader):
    """Refuses a key given twice, of which YAML would silently keep the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise ValueError(f"line {key.start_mark.line + 1} gives {key.value!r} again")
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def _merged(values: Any, changes: Any) -> Any:
    if not (isinstance(values, dict) and isinstance(changes, dict)):
        return changes
    return values | {key: _merged(values.get(key), change) for key, change in changes.items()}


def _mixes_keys(values: Any) -> bool:
    """DVC sorts a mapping's keys, and fails on numbers beside words."""
    if not isinstance(values, dict):
        return False
    return len({isinstance(key, str) for key in values}) > 1 or any(
        map(_mixes_keys, values.values())
    )


def _check_version(path: Path, values: Any) -> None:
    """Before all else: a later format's keys would only be reported as unknown."""
    version = values.get("format_version") if isinstance(values, dict) else None
    if isinstance(version, int | float) and version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format_version {version}, and this release reads up to {FORMAT_VERSION}. "
            "Upgrade eurofund."
        )


def _check_reading_keys(path: Path, inputs: InputSettings) -> None:
    """Settings under a misspelt name would not be applied."""
    files = inputs.files()
    known = [*files, *(Path(file).name for each in files.values() for file in each)]
    problems = [
        f"{path}, inputs.{section}: {key!r} is neither a table nor the name of an input file: "
        f"did you mean {difflib.get_close_matches(key, known, 1, 0)[0]!r}?"
        for section in ("columns", "formats")
        for key in getattr(inputs, section)
        if key not in known
    ]
    if problems:
        raise InputError(problems)


def load_parameters(
    path: str | Path = "params.yaml", overrides: dict[str, Any] | None = None
) -> Parameters:
    """Read and validate a parameters file. A key left out takes its default."""
    path = Path(path)
    try:
        values = yaml.load(path.read_bytes(), _Loader)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. `eurofund init` writes one.") from None
    except yaml.reader.ReaderError:
        raise InputError(f"{path} is not in the UTF-8 encoding. Save it as UTF-8.") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path} is not valid YAML: {error}. Correct it.") from None
    if isinstance(values, dict) and isinstance(values.get("valuation_date"), dt.date):
        notice(f"{path}: put valuation_date in quotes, or DVC cannot read this file.")
    if _mixes_keys(values):
        notice(f"{path}: put codes such as '1' in quotes, or DVC cannot read this file.")
    _check_version(path, values)
    parameters = validated(
        Parameters, _merged(values, overrides) if overrides else values, str(path)
    )
    _check_reading_keys(path, parameters.inputs)
    return parameters
