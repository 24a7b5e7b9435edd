"""Training sets from a scenario table and another model's results on it."""

import numpy as np
import pandas as pd

from eurofund.errors import InputError, notice
from eurofund.market.curve import Curve
from eurofund.parameters.proxies import ProxyDataSettings
from eurofund.proxies.paths import DEFLATOR, scenario_paths
from eurofund.proxies.sets import CENTRAL, CONTROL, TEST, TrainingSets, split, tied_batches
from eurofund.proxies.supervised import FEWEST_SCENARIOS
from eurofund.scenarios import ScenarioTable
from eurofund.seeds import stream
from eurofund.tables.problems import Problems, source_of

_FEWEST_RESULTS = 8 * FEWEST_SCENARIOS
_SAME_CURVE = 1e-3  # on prices


def _check(results: pd.DataFrame, numbers: np.ndarray) -> None:
    problems, central = Problems(results), results["central"].to_numpy(bool)
    unknown = ~results["scenario"].isin(numbers) & ~central
    cure = "is not in the scenario table. Correct it, or mark it as `central` if it is."
    problems.flag(unknown, "scenario", cure)
    again = central & (np.cumsum(central) > 1)
    problems.flag(again, "scenario", "is a second central scenario. Keep one.")
    if (count := (~central).sum()) < _FEWEST_RESULTS:
        problems.add(f"{count} results are too few. Give at least {_FEWEST_RESULTS}.")
    problems.raise_any()


def _central_path(table: ScenarioTable, paths: np.ndarray, source: str) -> np.ndarray:
    path = scenario_paths(table.central())
    if np.abs(path[0, 0, :DEFLATOR] / paths[0, 0, :DEFLATOR] - 1).max() > _SAME_CURVE:
        raise InputError(
            f"{source}: the central scenario cannot be built, because the scenario table does "
            "not start from inputs.curve. Give its curve there, or add that scenario to the table."
        )
    return path


def vendor_sets(
    scenarios: pd.DataFrame,
    results: pd.DataFrame,
    curve: Curve,
    settings: ProxyDataSettings,
    seed: int = 1,
) -> TrainingSets:
    """Scenarios with no result make the control set. `curve` serves the central scenario alone."""
    numbers, table = np.unique(scenarios["scenario"]), ScenarioTable.from_frame(scenarios, curve)
    _check(results, numbers)
    paths, is_central = scenario_paths(table), results["central"].to_numpy(bool)
    central = results[is_central]
    values = results.set_index("scenario")["best_estimate"].reindex(numbers).to_numpy(float)
    random = ~np.isin(numbers, central["scenario"])
    batch = tied_batches(paths[random], table.batch[random])
    whole = TrainingSets.one(CONTROL, paths[random], values[random], batch, numbers=numbers[random])

    valued = np.isfinite(whole.values)
    share, count = settings.test_share, settings.paper_scenarios
    parts = [split(whole.take(valued), share, count, stream(seed, "proxies/split"))]
    parts.append(whole.take(~np.isin(batch, batch[valued])))
    if not valued.all():
        notice(f"{source_of(results)}: {(~valued).sum():,} scenarios have no result.")
    if len(central):
        path = _central_path(table, paths, source_of(results)) if random.all() else paths[~random]
        value, number = (central[name].to_numpy() for name in ("best_estimate", "scenario"))
        alone = np.array([batch.max() + 1])
        parts.append(TrainingSets.one(CENTRAL, path, value, alone, numbers=number))
    sets = TrainingSets.joined(parts)
    if len(sets.of(TEST)) < 2:
        raise InputError("proxy_data.test_share leaves one scenario to test on. Raise it.")
    return sets
