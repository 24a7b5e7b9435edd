"""Every model on every split of the history, and the choice of one on the early years alone."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from eurofund.errors import notice
from eurofund.mortality.forecasts import forecast
from eurofund.mortality.gaussian_process import VARIANTS, GaussianProcess
from eurofund.mortality.history import FEWEST_YEARS, History
from eurofund.mortality.lee_carter import LeeCarter, LeeCarterForest
from eurofund.mortality.scores import FORECAST_YEARS, plausibility, retirement_expectancy, scores
from eurofund.mortality.surface import Model, Surface
from eurofund.parameters.ifrs17 import MortalitySettings
from eurofund.progress import progress
from eurofund.seeds import stream

MODELS = ("lee_carter", "lee_carter_forest", *VARIANTS)
TABLES = ("history", "scores", "predictions", "forecasts", "life_expectancy")
HOLD_OUT_YEARS = 10
_CORNER_YEARS, _CORNER_AGE = 3, 60
_EXPECTANCY_PATHS = 256


class Split(NamedTuple):
    name: str
    training: History
    test: History


def splits(history: History, years: int) -> Iterator[Split]:
    """The three of Nexialog (2021), counted back from the last year, then two of ten years.

    `selection` ends where `hold_out` starts. A split with too few years to fit is left out.
    """
    whole = history.window(years)
    ages = history.ages
    older = ages > (_CORNER_AGE if ages[0] < _CORNER_AGE < ages[-1] else np.median(ages))
    corner = np.outer(older, whole.years > whole.years[-1] - _CORNER_YEARS)
    yield Split("in_sample", whole, whole)
    yield Split("two_years", whole.window(years, 2), whole.window(2))
    yield Split("corner", whole.only(~corner), whole.only(corner).window(_CORNER_YEARS))
    for name, skipping in (("hold_out", 0), ("selection", HOLD_OUT_YEARS)):
        training = history.window(years, skipping + HOLD_OUT_YEARS)
        if len(training.years) >= FEWEST_YEARS:
            yield Split(name, training, history.window(HOLD_OUT_YEARS, skipping))


def fit_model(name: str, history: History, seed: int = 1) -> Model:
    if name == "lee_carter":
        return LeeCarter.fit(history)
    if name == "lee_carter_forest":
        return LeeCarterForest.fit(history, stream(seed, "mortality forest"))
    return GaussianProcess.fit(history, name)


def _assess(name: str, split: Split, seed: int) -> tuple[Model, dict[str, Any]]:
    model = fit_model(name, split.training, seed)
    fitted, tested = split.training.years, split.test.years
    return model, {
        "split": split.name,
        "model": name,
        "fitted": f"{fitted[0]}–{fitted[-1]}",
        "tested": f"{tested[0]}–{tested[-1]}",
        **scores(model.surface(tested), split.test),
        **plausibility(forecast(model, split.training, FORECAST_YEARS)),
    }


def choose(table: pd.DataFrame) -> str:
    """The Gaussian process of least error at savers' ages on `selection`, plausible ones first."""
    early = table[(table["split"] == "selection") & table["model"].isin(VARIANTS)]
    if early.empty:
        notice(
            f"mortality_history has under {2 * HOLD_OUT_YEARS + FEWEST_YEARS} years, too few to "
            "choose a model on. The variant trend is used."
        )
        return "trend"
    return early.sort_values(["plausible", "rmse_50_95"], ascending=[False, True])["model"].iloc[0]


def _cells(surface: Surface, seen: History | None) -> pd.DataFrame:
    age, year = np.meshgrid(surface.ages, surface.years, indexing="ij")
    columns = {"age": age, "year": year, "mean": surface.mean}
    columns["spread"] = np.sqrt(surface.variance + surface.noise[:, None])
    cells = pd.DataFrame({name: values.ravel() for name, values in columns.items()})
    if seen is None:
        return cells
    return cells.assign(observed=seen.log_rates.ravel())[seen.observed.ravel()]


@dataclass(frozen=True)
class Comparison:
    scores: pd.DataFrame  # one row per split and model
    chosen: GaussianProcess  # on the latest years
    splits: dict[str, Split]
    models: dict[tuple[str, str], Model]  # by split and model

    def _predictions(self) -> pd.DataFrame:
        """Each model's log rates in the cells held out: `mean`, `spread` and `observed`."""
        parts = []
        for (split, name), model in self.models.items():
            if split in ("two_years", "corner", "hold_out"):
                test = self.splits[split].test
                parts.append(
                    _cells(model.surface(test.years), test).assign(split=split, model=name)
                )
        return pd.concat(parts, ignore_index=True)

    def _forecasts(self, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Each model's log rates over 50 years; and life expectancy at 65, with a 95% interval."""
        rates, expectancies = [], []
        for name in MODELS:
            surface = forecast(self.models["in_sample", name], self.chosen.history, FORECAST_YEARS)
            rates.append(_cells(surface, None).assign(model=name))
            paths = surface.deviations(_EXPECTANCY_PATHS, stream(seed, "life expectancy"))
            paths *= np.exp(surface.mean + surface.variance / 2)[:, :, None]
            simulated = retirement_expectancy(surface.ages, paths)
            low, high = np.quantile(simulated, [0.025, 0.975], axis=1)
            central = retirement_expectancy(surface.ages, np.exp(surface.mean))
            figures = {"year": surface.years, "central": central, "low": low, "high": high}
            expectancies.append(pd.DataFrame(figures).assign(model=name))
        return pd.concat(rates, ignore_index=True), pd.concat(expectancies, ignore_index=True)

    def tables(self, seed: int = 1) -> dict[str, pd.DataFrame]:
        """The stage's artefacts, by the names in `TABLES`."""
        history = self.splits["in_sample"].training.to_frame()
        frames = (history, self.scores, self._predictions(), *self._forecasts(seed))
        return dict(zip(TABLES, frames, strict=True))

    def metrics(self) -> dict[str, Any]:
        """The keys of `mortality.json`: errors on the hold-out at ages 50 to 95, in log rates."""
        table, name = self.scores.set_index(["split", "model"]), self.chosen.variant
        latest = table.loc["in_sample", name]
        figures = {
            "model": name,
            "plausible": bool(latest["plausible"]),
            "life_expectancy_gain": latest["last_expectancy"] - latest["first_expectancy"],
        }
        if "hold_out" in self.splits:
            held = table.loc["hold_out"]
            figures |= {
                "rmse": held.loc[name, "rmse_50_95"],
                "rmse_lee_carter": held.loc["lee_carter", "rmse_50_95"],
                "rmse_lee_carter_forest": held.loc["lee_carter_forest", "rmse_50_95"],
                "coverage": held.loc[name, "coverage_50_95"],
            }
        return figures


def compare(
    history: History, settings: MortalitySettings | None = None, *, seed: int = 1, threads: int = 1
) -> Comparison:
    """Fit and score the eight models on each split, and choose the one to simulate."""
    settings = settings or MortalitySettings()
    parts = {split.name: split for split in splits(history, settings.years)}
    cases = [(split, name) for split in parts for name in MODELS]
    with ThreadPoolExecutor(threads) as pool:
        work = pool.map(lambda case: _assess(case[1], parts[case[0]], seed), cases)
        fitted, rows = zip(*progress(work, len(cases), "Fitting mortality models"), strict=True)
    table, models = pd.DataFrame(rows), dict(zip(cases, fitted, strict=True))
    name = choose(table) if settings.model == "auto" else settings.model
    if faults := table.set_index(["split", "model"]).loc[("in_sample", name), "faults"]:
        notice(
            f"The 50-year mortality forecast of the variant {name} is not plausible: {faults}. "
            "See the mortality report before using the method gaussian_process."
        )
    chosen = models["in_sample", name]
    assert isinstance(chosen, GaussianProcess)
    return Comparison(table, chosen, parts, models)
