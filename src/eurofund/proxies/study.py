"""One supervised proxy, trained in each of the ways that the page compares, and measured."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from sklearn.base import clone

from eurofund.errors import LOG
from eurofund.parameters.proxies import ProxySettings
from eurofund.proxies import measures
from eurofund.proxies.deflated import DeflatedProxy
from eurofund.proxies.fitted import extrapolating
from eurofund.proxies.paper import ForestProxy, LinearProxy, PerceptronProxy, XGBoostProxy
from eurofund.proxies.search import search
from eurofund.proxies.sets import CENTRAL, CONTROL, EXTRA, FULL, OWN, PAPER, TEST, TrainingSets
from eurofund.proxies.supervised import FEWEST_SCENARIOS, SupervisedProxy
from eurofund.seeds import stream

DEFAULT = "default"
MODELS: dict[str, type[SupervisedProxy]] = {
    DEFAULT: DeflatedProxy,
    "linear": LinearProxy,
    "perceptron": PerceptronProxy,
    "forest": ForestProxy,
    "xgboost": XGBoostProxy,
}


def headline_data(model: str) -> str:
    """Ours gets the full set, and the paper's four the paper's."""
    return "full" if model == DEFAULT else "paper"


def _fitted(proxy: SupervisedProxy, data: TrainingSets) -> SupervisedProxy:
    return clone(proxy).fit(data.paths, data.values, data.batch)


@dataclass
class Study:
    model: str
    sets: TrainingSets
    settings: ProxySettings
    seed: int = 1
    #: By table, its rows. Amounts are euros.
    findings: dict[str, list[measures.Row]] = field(default_factory=lambda: defaultdict(list))

    def _add(self, table: str, **row: Any) -> None:
        self.findings[table].append({"model": self.model, **row})

    def _random(self, use: str) -> np.random.Generator:
        return stream(self.seed, f"proxies/{use}")

    def _tuned(self, proxy: SupervisedProxy, name: str, data: TrainingSets) -> tuple[Any, int]:
        """With the scenarios fitted in all. The full set, which costs more, starts from the best
        on the paper's, and gets half the candidates and two folds."""
        if not proxy.space:
            return proxy, len(data)
        count, folds = self.settings.candidates, self.settings.folds
        if name == "full":
            count, folds = (count + 1) // 2, 2
        tried = search(proxy, data, count, folds, self._random(f"search/{self.model}/{name}"))
        for rank, (error, choice) in enumerate(tried, start=1):
            text = ", ".join(f"{key} {value}" for key, value in choice.items())
            self._add("search", data=name, rank=rank, mae=error, choice=text)
        return clone(proxy).set_params(**tried[0][1]), len(data) * (len(tried) * (folds - 1) + 1)

    def _train(self) -> dict[str, SupervisedProxy]:
        proxy, test, trained = MODELS[self.model](), self.sets.of(TEST), {}
        wanted = {"seed": self.seed, "epochs": self.settings.epochs}
        proxy.set_params(**{key: wanted[key] for key in wanted.keys() & proxy.get_params()})
        for name, data in (("paper", self.sets.of(PAPER)), ("full", self.sets.of(*FULL))):
            proxy, fitted_in_all = self._tuned(proxy, name, data)
            trained[name] = _fitted(proxy, data)
            self._add(
                "errors",
                data=name,
                scenarios=len(data),
                fitted=fitted_in_all,
                outside=trained[name].outside(test.paths).mean(),
                **measures.errors_on(test, trained[name].predict(test.paths)),
            )
        return trained

    def _learning_curve(self, trained: dict[str, SupervisedProxy]) -> None:
        paper, full, test = self.sets.of(PAPER), self.sets.of(*FULL), self.sets.of(TEST)
        points = {len(full): (trained["full"], full), len(paper): (trained["paper"], paper)}
        for size in (len(paper) // 4, round(np.sqrt(len(paper) * len(full)))):
            if size >= FEWEST_SCENARIOS and size not in points:
                name, source = ("paper", paper) if size < len(paper) else ("full", full)
                data = source.take(np.sort(self._random("sizes").permutation(len(source))[:size]))
                points[size] = _fitted(trained[name], data), data
        for size, (proxy, data) in sorted(points.items()):
            seen = data.take(slice(None, None, -(-len(data) // len(test))))
            errors = (measures.rmse(proxy.predict(d.paths) - d.values) for d in (seen, test))
            self._add(
                "learning", scenarios=size, **dict(zip(("train", "test"), errors, strict=True))
            )

    def _time_values(self, trained: dict[str, SupervisedProxy]) -> None:
        cases = {
            ("paper", False): trained["paper"],
            ("paper", True): _fitted(trained["paper"], self.sets.of(PAPER, CENTRAL)),
        }
        if self.model == DEFAULT:
            cases["full", False] = _fitted(trained["full"], self.sets.of(PAPER, EXTRA))
        for (name, central), proxy in (cases | {("full", True): trained["full"]}).items():
            row = measures.time_values(self.sets, lambda part, p=proxy: p.predict(part.paths))  # type: ignore[misc]
            self._add("time_value", data=name, central=central, **row)

    def _carry_over(self, trained: dict[str, SupervisedProxy]) -> None:
        proxies = {"full": trained["full"], OWN: trained["paper"]}
        for name in self.sets.generators[1:]:
            proxies[name] = _fitted(trained["paper"], self.sets.of(PAPER, generator=name))
        for tested in self.sets.generators:
            test = self.sets.of(TEST, generator=tested)
            for source, proxy in proxies.items():
                row = measures.errors_on(test, proxy.predict(test.paths))
                outside = proxy.outside(test.paths).mean()
                self._add("carry_over", trained=source, tested=tested, outside=outside, **row)

    def run(self) -> SupervisedProxy:
        """Fills `findings`, and gives the proxy that the pipeline saves."""
        LOG.info("Training the %s proxy", self.model)
        test, control = self.sets.of(TEST), self.sets.of(CONTROL)
        with extrapolating():
            trained = self._train()
            proxy = trained[headline_data(self.model)]
            predicted = proxy.predict(test.paths)
            self._add("predictions", values=predicted)
            on_control = proxy.predict(control.paths) if len(control) else np.zeros(0)
            self._add(
                "control", **measures.as_control_variate(test, predicted, control, on_control)
            )
            for row in measures.drivers(proxy.predict, test, self._random("drivers")):
                self._add("drivers", **row)
            self._learning_curve(trained)
            if len(self.sets.of(CENTRAL)):
                self._time_values(trained)
            if len(self.sets.generators) > 1:
                self._carry_over(trained)
        return proxy
