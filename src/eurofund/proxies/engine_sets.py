"""Training sets from our generator and our engine."""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from eurofund.alm import Fund, project
from eurofund.alm.valuation import estimator_of
from eurofund.errors import InputError, notice
from eurofund.market.curve import Curve
from eurofund.parameters.market import CalibrationSettings, ScenarioSettings
from eurofund.parameters.proxies import ProxyDataSettings
from eurofund.parameters.valuation import Mode
from eurofund.proxies.paths import scenario_paths, settings_like
from eurofund.proxies.sets import (
    CENTRAL,
    CONTROL,
    EXTRA,
    OWN,
    PAPER,
    TEST,
    TrainingSets,
    split,
    tied_batches,
)
from eurofund.scenarios import ScenarioTable, calibrate, generate
from eurofund.scenarios.factors import RISK_FACTORS, only
from eurofund.scenarios.models import EQUITY_MODELS, RATE_MODELS, MarketModels
from eurofund.seeds import stream

MOST_TESTED = 4096  # of the closing's scenarios
_CONTROLS_PER_TEST, _MOST_CONTROLS = 4, 8192
_BLOCKS = 44  # of the extra scenarios, each with its own volatilities
_HIGHEST_VOLATILITY = 1.25  # times the market's
_QUOTE_FACTORS = (0.75, 1.25)


def other_generators(
    curve: Curve,
    swaptions: pd.DataFrame,
    options: pd.DataFrame,
    history: pd.DataFrame,
    settings: CalibrationSettings,
    own: ScenarioSettings,
) -> dict[str, MarketModels]:
    """Each other rate or equity model on the same quotes, and the same models on other quotes."""
    kinds: dict[str, str] = {"rate_model": own.rate_model, "equity_model": own.equity_model}
    cases = {
        name: (1.0, kinds | {kind: name})
        for kind, known in (("rate_model", RATE_MODELS), ("equity_model", EQUITY_MODELS))
        for name in known
        if name != kinds[kind]
    }
    cases |= {f"quotes × {factor}": (factor, kinds) for factor in _QUOTE_FACTORS}
    found = {}
    for name, (factor, models) in cases.items():
        quotes = swaptions.assign(normal_vol=factor * swaptions["normal_vol"])
        vols = options.assign(implied_vol=factor * options["implied_vol"])
        try:
            found[name] = calibrate(curve, quotes, vols, history, settings, **models).models
        except InputError as error:
            notice(f"The proxies are not tried on {name}: {error}")
    return found


def mixed_volatilities(models: MarketModels, random: np.random.Generator) -> Iterator[MarketModels]:
    """In turn: the market's, higher ones, each market on its own scale, and all of them lower."""
    while True:
        yield models
        yield models.scaled(_HIGHEST_VOLATILITY)
        moving = random.permutation(3) >= random.integers(3)  # at least one market
        rates, equity, buildings = moving * random.uniform(0.3, _HIGHEST_VOLATILITY, 3)
        yield dataclasses.replace(
            models.scaled(random.uniform() * moving.all()),
            rates=models.rates.scaled(rates),
            equity=models.equity.scaled(equity),
            property_volatility=buildings * models.property_volatility,
        )
        yield models.scaled(random.uniform(0.02, 1))


@dataclass(frozen=True)
class EngineSets:
    """`table` holds the closing's own scenarios, on which proxies are tested."""

    fund: Fund
    table: ScenarioTable
    generation: ScenarioSettings
    settings: ProxyDataSettings
    seed: int = 1
    mode: Mode = "full"

    def _drawn(
        self, models: MarketModels, count: int, name: str, sampling: str = "plain"
    ) -> ScenarioTable:
        settings = settings_like(self.table, self.generation, count, sampling)
        return generate(models, self.table.curve, settings, seed=self.seed, name=f"proxies/{name}")

    def _valued(self, name: str, table: ScenarioTable, generator: str = OWN) -> TrainingSets:
        values = project(self.fund, table, mode=self.mode).best_estimate
        return TrainingSets.one(name, scenario_paths(table), values, table.batch, generator)

    def _extra(self, models: MarketModels, known: TrainingSets) -> Iterator[TrainingSets]:
        missing = self.settings.scenarios - len(known.of(PAPER, EXTRA))
        first = int(known.batch.max()) + 1
        blocks = np.array_split(np.arange(max(missing, 0)), np.clip(missing // 8, 1, _BLOCKS))
        mixes = mixed_volatilities(models, stream(self.seed, "proxies/volatilities"))
        for at, (block, mix) in enumerate(zip(blocks, mixes, strict=False)):
            if len(block) > 1:
                part = self._valued(EXTRA, self._drawn(mix, len(block), f"extra/{at}"))
                results = part.results.assign(number=block + 1, batch=first + block)
                yield TrainingSets(part.paths, results)

    def _from_own_table(self) -> TrainingSets:
        """A ready-made table is all that there is of its generator, so it is split."""
        whole = self._valued(TEST, self.table)
        results = whole.results.assign(batch=tied_batches(whole.paths, whole.batch))
        random, settings = stream(self.seed, "proxies/split"), self.settings
        whole = TrainingSets(whole.paths, results)
        return split(whole, settings.test_share, settings.paper_scenarios, random)

    def _test_table(self, sets: TrainingSets) -> ScenarioTable:
        return self.table.take(sets.of(TEST).results["number"].to_numpy() - 1)

    def made(
        self, models: MarketModels, others: Mapping[str, MarketModels], ready_made: bool = False
    ) -> TrainingSets:
        """`models` generated the table, unless it is `ready_made`."""
        count = self.settings.paper_scenarios
        if ready_made:
            parts = [self._from_own_table()]
        else:
            test = self.table.take(slice(MOST_TESTED))
            controls = min(_CONTROLS_PER_TEST * len(test), _MOST_CONTROLS)
            control = self._drawn(models, controls, CONTROL, self.generation.sampling)
            parts = [
                self._valued(PAPER, self._drawn(models, count, PAPER)),
                self._valued(TEST, test),
                TrainingSets.one(CONTROL, scenario_paths(control), np.nan, control.batch),
            ]
        known = TrainingSets.joined(parts)
        test = self._test_table(known)
        parts += [*self._extra(models, known), self._valued(CENTRAL, self.table.central())]
        parts += [self._valued(factor, only(test, factor)) for factor in RISK_FACTORS]
        for name, other in others.items():
            for role in (PAPER, TEST):
                drawn = self._drawn(other, count, f"{name}/{role}")
                parts.append(self._valued(role, drawn, name))
        return TrainingSets.joined(parts)

    def summary(self, sets: TrainingSets) -> dict[str, Any]:
        """With what the engine's own control variates make of the test set."""
        run = project(self.fund, self._test_table(sets), mode=self.mode)
        estimator = estimator_of(run)
        corrected = estimator.corrected(run.best_estimate)
        engine = {
            "lines": len(self.fund.book.lines),
            "estimate": corrected.mean(),
            "ci95": estimator.half_width(run.best_estimate),
            "variance_ratio": run.best_estimate.var() / corrected.var() if corrected.var() else 1.0,
        }
        return {"horizon": self.table.horizon(), "engine": engine}
