"""The findings on several proxies, side by side."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from eurofund.proxies.closing_sets import HOLD_OUT
from eurofund.proxies.distributions import relative
from eurofund.proxies.measures import time_values
from eurofund.proxies.sets import CENTRAL, TEST, TrainingSets
from eurofund.proxies.study import DEFAULT, MODELS, headline_data

Tables = dict[str, pd.DataFrame]


def as_tables(findings: Iterable[Mapping[str, list[dict[str, Any]]]]) -> Tables:
    rows: dict[str, list] = defaultdict(list)
    for each in findings:
        for name, found in each.items():
            rows[name] += found
    return {name: pd.DataFrame(found) for name, found in rows.items()}


@dataclass(frozen=True)
class Comparison:
    """Of supervised proxies."""

    tables: Tables
    results: pd.DataFrame  # of the training sets
    summary: dict[str, Any]  # `horizon`, and `engine`, which is None for another model's results

    @property
    def sets(self) -> TrainingSets:
        return TrainingSets(np.zeros(len(self.results)), self.results)

    @property
    def scale(self) -> float:
        """The Best Estimate on the test set, of which errors are shares."""
        return abs(float(self.sets.of(TEST).values.mean())) or 1.0

    def headline(self, table: str) -> pd.DataFrame:
        """The rows of each model as it is saved: ours on the full set, the four as in the paper."""
        rows = self.tables[table]
        rows = rows[rows["data"] == rows["model"].map(headline_data)]
        if "central" in rows:
            rows = rows[rows["central"] == (rows["model"] == DEFAULT)]
        return rows.set_index("model")

    def engine_time_value(self) -> dict[str, float] | None:
        return (
            time_values(self.sets, lambda part: part.values) if len(self.sets.of(CENTRAL)) else None
        )

    def test_predictions(self) -> pd.DataFrame:
        test, predicted = (
            self.sets.of(TEST),
            self.tables["predictions"].set_index("model")["values"],
        )
        known = {"scenario": test.results["number"].to_numpy(), "actual": test.values}
        return pd.DataFrame(known | {model: predicted[model] for model in MODELS})

    def metrics(self) -> dict[str, float]:
        """The keys of `proxies.json`. Errors are shares of the Best Estimate."""
        errors, full = self.headline("errors"), self.tables["errors"].query("data == 'full'")
        figures = {f"rmse_{model}": errors.loc[model, "rmse"] for model in MODELS}
        figures["rmse_best_on_equal_data"] = full["rmse"][full["model"] != DEFAULT].min()
        figures["mean_error"] = errors.loc[DEFAULT, "mean_error"]
        if engine := self.engine_time_value():
            found = self.headline("time_value").loc[DEFAULT, "total"]
            figures["tvog_error"] = found - engine["total"]
        return {name: float(figure) / self.scale for name, figure in figures.items()}


@dataclass(frozen=True)
class GenerativeComparison:
    tables: Tables
    closings: pd.DataFrame
    summary: dict[str, Any]  # `horizon`, `lines`, and the dates of the `past` closings

    @property
    def better(self) -> str:
        """Of the two generative families, on the validation closings: the test has no say."""
        scores = self.tables["validation"].set_index("family")["score"]
        return str(scores.drop("regression").idxmin())

    def central(self, name: str) -> pd.Series:
        return self.closings[
            (self.closings["set"] == name) & (self.closings["case"] == CENTRAL)
        ].iloc[0]

    def capital(self) -> pd.DataFrame:
        """The SCR of the test closing as SCR(0) × BE(t) / BE(0) (Ebrotie, equation 3.2), with the
        Best Estimate of each `source`."""
        before, rows = self.central(HOLD_OUT), self.tables["best_estimates"]
        rows = rows[rows["case"] == CENTRAL].set_index("family")
        estimates = {"engine": rows["engine"].iloc[0], **rows["chain"]}
        scr = {
            source: before["scr"] * (1 + relative(estimate, before["best_estimate"]))
            for source, estimate in estimates.items()
        }
        true = self.central(TEST)["scr"]
        return pd.DataFrame(
            {"source": source, "scr": each, "error": relative(each, true)}
            | {"from_proxy": relative(each, scr["engine"])}
            for source, each in scr.items()
        )

    def metrics(self) -> dict[str, float]:
        """The keys of `generative.json`, for the better family. Errors are relative."""
        means = self.tables["distributions"].set_index(["family", "set", "model"])["mean"]
        rows = self.tables["best_estimates"]
        errors = rows[rows["family"] == self.better].set_index("case")["error"]
        figures = {
            "discretionary_error_general": means[self.better, HOLD_OUT, "general"],
            "discretionary_error_chain": means[self.better, HOLD_OUT, "chain"],
            "best_estimate_error": errors[CENTRAL],
            "best_estimate_error_shocked": max(errors.drop(CENTRAL), key=abs, default=0.0),
            "scr": self.central(TEST)["scr"],
            "scr_proportional": self.capital().set_index("source")["scr"][self.better],
        }
        return {name: float(figure) for name, figure in figures.items()}
