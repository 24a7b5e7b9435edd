"""Paths of the non-financial risks, and the fund's value on each."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import numpy as np

from eurofund.alm.engine import project
from eurofund.alm.fund import Fund
from eurofund.alm.runner import Experience, default_threads
from eurofund.ifrs17 import departures
from eurofund.ifrs17.binomial import Binomial
from eurofund.ifrs17.estimate import estimates
from eurofund.ifrs17.groups import GROUP, in_groups
from eurofund.ifrs17.lives import sampled_lives
from eurofund.ifrs17.strands import Strands
from eurofund.mortality.surface import Surface
from eurofund.parameters.ifrs17 import RiskAdjustmentSettings
from eurofund.progress import progress
from eurofund.scenarios.table import ScenarioTable
from eurofund.seeds import stream

BINOMIAL, WITH_LEVELS = "binomial", "with_level_uncertainty"
_BATCH = 64  # paths that are drawn and projected together
_RUN_OFF_DATES = (0, 1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 60, 80)  # years
_RUN_OFF_PATHS = 256


class Simulation:
    """All methods share their binomial draws, so that each shows what it adds.

    `surfaces` are by method, from the first projected year on.
    Until the year `start`, all goes as expected.
    """

    def __init__(
        self,
        fund: Fund,
        strands: Strands,
        surfaces: Mapping[str, Surface],
        settings: RiskAdjustmentSettings,
        seed: int,
        start: int = 0,
    ) -> None:
        self._fund, self._strands = fund.replace(book=strands.book), strands
        self._surfaces, self._settings, self._seed, self._start = surfaces, settings, seed, start
        self.lives = sampled_lives(strands, settings.lives, stream(seed, "risk adjustment lives"))
        self._exits = Binomial(strands, self.lives, start)
        self.methods = [BINOMIAL, *surfaces]
        # The level part joins the headline's method, or else the fullest.
        self.base = settings.method if settings.method in self.methods else self.methods[-1]
        self.methods += [WITH_LEVELS] * settings.level_uncertainty.enabled
        self.reference = WITH_LEVELS if settings.level_uncertainty.enabled else self.base

    @cached_property
    def _surrenders_alone(self) -> Binomial:
        return Binomial(self._strands, self.lives, self._start, deaths=False)

    def _stream(self, part: str, batch: int) -> np.random.Generator:
        return stream(self._seed, f"risk adjustment {part} {batch}")

    def _from_start(self, factors: np.ndarray) -> np.ndarray:
        """[..., year, path]: these factors, put off to the year `start`."""
        delayed = np.ones((*factors.shape[:-2], self._strands.horizon, _BATCH))
        delayed[..., self._start :, :] = factors[..., : self._strands.horizon - self._start, :]
        return delayed

    def _levels(self, batch: int) -> np.ndarray:
        """[surrenders or costs, year, path]: lasting lognormal factors, of mean one."""
        law = self._settings.level_uncertainty
        first, own = self._stream("levels", batch).standard_normal((2, 1, _BATCH))
        second = law.correlation * first + np.sqrt(1 - law.correlation**2) * own
        sizes = np.array([law.surrenders, law.costs])[:, None, None]
        return self._from_start(np.exp(sizes * np.stack([first, second]) - sizes**2 / 2))

    def _experiences(self, methods: Sequence[str], batch: int) -> Iterator[Experience]:
        drawn = self._exits.draw(_BATCH, self._stream("exits", batch))
        for method in methods:
            name, (deaths, surrenders) = self.base if method == WITH_LEVELS else method, drawn
            if surface := self._surfaces.get(name):
                if not self._settings.binomial_deaths:
                    random = self._stream("exits", batch)
                    deaths, surrenders = self._surrenders_alone.draw(_BATCH, random)
                factors = self._from_start(surface.deviations(_BATCH, self._stream(name, batch)))
                deaths = departures.with_death_factors(self._strands, surface.ages, factors, deaths)
            costs = None
            if method == WITH_LEVELS:
                factors, costs = self._levels(batch)
                surrenders = departures.with_surrender_factors(self._strands, factors, surrenders)
            yield departures.by_path(deaths, surrenders, costs)

    def values(
        self, methods: Sequence[str], scenarios: Sequence[ScenarioTable], paths: int
    ) -> np.ndarray:
        """[method, scenario, path, group]: present values, on tables of one scenario each."""
        tables = [table.take([0] * _BATCH) for table in scenarios]

        def value(table: ScenarioTable, experience: Experience) -> np.ndarray:
            run = project(self._fund, table, by=[GROUP], experience=experience, threads=1)
            return in_groups(run, run.by_group["best_estimate"])

        def one(batch: int) -> list[list[np.ndarray]]:
            drawn = self._experiences(methods, batch)
            return [[value(table, experience) for table in tables] for experience in drawn]

        batches = -(-paths // _BATCH)
        with ThreadPoolExecutor(default_threads()) as pool:
            parts = list(progress(pool.map(one, range(batches)), batches, "Simulating exits"))
        return np.concatenate(parts, axis=2)[:, :, :paths]

    def nested(self, scenarios: ScenarioTable, paths: int) -> np.ndarray:
        """[path]: the `reference` method's first paths, each valued on all the scenarios."""
        values = np.empty(paths)
        for path in progress(range(paths), paths, "Valuing paths on all scenarios"):
            batch, lane = divmod(path, _BATCH)
            if lane == 0:
                [drawn] = self._experiences([self.reference], batch)
            experience = departures.repeated(drawn, lane, len(scenarios))
            values[path] = estimates(self._fund, scenarios, experience).sum(axis=1).mean()
        return values

    def run_off(self, scenario: ScenarioTable) -> np.ndarray:
        """[year start, group]: the spread of the value still to come, over today's.

        As in Nexialog (2021), all goes as expected up to each date, and is random from then on.
        """
        horizon = self._strands.horizon
        dates, spreads = [date for date in _RUN_OFF_DATES if date < horizon], []
        for date in dates:
            parts = (self._fund, self._strands, self._surfaces, self._settings, self._seed)
            values = Simulation(*parts, date).values([self.reference], [scenario], _RUN_OFF_PATHS)
            spreads.append(values[0, 0].std(axis=0) / scenario.curve.discount(date))
        ratios = np.array(spreads) / np.maximum(spreads[0], 1e-300)
        years = np.arange(horizon)
        return np.column_stack([np.interp(years, [*dates, horizon], [*r, 0.0]) for r in ratios.T])
