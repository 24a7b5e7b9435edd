"""One family of generative proxies: searched, trained, and measured as in Ebrotie (3.3)."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from sklearn.base import clone

from eurofund.errors import LOG
from eurofund.parameters.proxies import GenerativeSettings
from eurofund.proxies.closing_sets import HOLD_OUT, TRAINING, VALIDATION, ClosingSets
from eurofund.proxies.conditions import ACCOUNTS, CONDITIONS, ClosingData, column, estimate
from eurofund.proxies.distributions import compared, relative
from eurofund.proxies.fitted import extrapolating
from eurofund.proxies.generative import GenerativeProxy
from eurofund.proxies.measures import Row, rmse
from eurofund.proxies.sets import TEST
from eurofund.seeds import stream

CURVE_FAMILY = "cvae"  # the one whose error is drawn against the closings, as in the paper
ABLATION = ("noise", "flexing", "book_yield", "target_rate", "scenario")  # the paper's order

_TRIAL_SHARE, _CURVE_SHARE = 0.1, 0.15  # of the steps
_CURVE_POINTS = 4
_YEARS_SHOWN = (0.2, 0.4, 0.6)  # of the horizon: the paper's 10, 20 and 30 years


def _suggested(trial: Any, family: str) -> dict[str, Any]:
    choice = {
        "width": trial.suggest_int("width", 32, 64, step=16),
        "rate": trial.suggest_float("rate", 0.004, 0.016, log=True),
        "dropout": trial.suggest_float("dropout", 0.0, 0.1),
    }
    if family != "regression":
        choice["latent"] = trial.suggest_int("latent", 1, 8)
    if family == "cvae":
        choice["noise"] = trial.suggest_float("noise", 0.05, 0.5, log=True)
    if family == "wgan":
        choice["penalty"] = trial.suggest_float("penalty", 1.0, 10.0, log=True)
        choice["anchor"] = trial.suggest_float("anchor", 10.0, 100.0, log=True)
    return choice


def _score(proxy: GenerativeProxy, data: ClosingData) -> float:
    """The chain's error by scenario on both values, as a share of the fund's size."""
    size = column(data.conditions, "size")[:, :1]
    return rmse((proxy.sample(data.conditions)[0] - data.results) / size)


@dataclass
class GenerativeStudy:
    family: str
    sets: ClosingSets
    settings: GenerativeSettings
    seed: int = 1
    findings: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))

    def _add(self, table: str, **row: Any) -> None:
        self.findings[table].append({"family": self.family, **row})

    def _shorter(self, proxy: GenerativeProxy, share: float) -> GenerativeProxy:
        return clone(proxy).set_params(steps=max(round(share * self.settings.steps), 1))

    def _search(self, proxy: GenerativeProxy) -> GenerativeProxy:
        """Optuna's Parzen estimator, judged on closings that neither train nor test."""
        import optuna

        training, validation = self.sets.of(TRAINING), self.sets.of(VALIDATION)

        def objective(trial: Any) -> float:
            choice = _suggested(trial, self.family)
            fitted = self._shorter(proxy, _TRIAL_SHARE).set_params(**choice).fit(*training)
            score = _score(fitted, validation)
            text = ", ".join(f"{name} {value:.3g}" for name, value in choice.items())
            self._add(
                "search", trial=trial.number + 1, steps=fitted.steps, score=score, choice=text
            )
            return score

        optuna.logging.set_verbosity(optuna.logging.WARNING)
        seed = int(stream(self.seed, f"generative/search/{self.family}").integers(2**31))
        at_random = max(self.settings.trials // 3, 2)
        sampler = optuna.samplers.TPESampler(seed=seed, n_startup_trials=at_random)
        study = optuna.create_study(sampler=sampler)
        study.enqueue_trial(proxy.get_params())
        study.optimize(objective, n_trials=self.settings.trials)
        return clone(proxy).set_params(**study.best_params)

    def _distributions(self, proxy: GenerativeProxy, name: str) -> None:
        conditions, results, accounts = self.sets.of(name)
        real = results[:, 0]
        for model, given in (("general", accounts), ("chain", None)):
            (made, generated), (again, _) = (
                proxy.sample(conditions, accounts=given, seed=self.seed + draw) for draw in (0, 1)
            )
            spread = rmse(made[:, 0] - again[:, 0]) / np.sqrt(2) / (abs(real.mean()) or 1.0)
            row = compared(made[:, 0], real)
            self._add("distributions", set=name, model=model, spread=spread, **row)
            self._add("samples", set=name, model=model, made=made[:, 0], real=real)
        if name == TEST:
            horizon = accounts.shape[1] - 1
            for year in sorted({max(round(share * horizon), 1) for share in _YEARS_SHOWN}):
                for at, account in enumerate(ACCOUNTS):
                    pair = {"made": generated[:, year, at], "real": accounts[:, year, at]}
                    self._add("accounts", account=account, year=year, **pair)

    def _ablation(self, proxy: GenerativeProxy) -> None:
        """The general model, with each input that is not yet added taken from another scenario."""
        conditions, results, accounts = self.sets.of(HOLD_OUT)
        random, target = stream(self.seed, "generative/ablation"), CONDITIONS.index("target_rate")
        rows = {name: random.permutation(len(results)) for name in ABLATION}
        for added in ABLATION:
            rows[added] = np.arange(len(results))
            mixed = conditions[rows["scenario"]]
            mixed[:, :, target] = conditions[rows["target_rate"], :, target]
            given = np.stack([accounts[rows[name], :, at] for at, name in enumerate(ACCOUNTS)], 2)
            made = proxy.sample(mixed, accounts=given, seed=self.seed)[0][:, 0]
            self._add("ablation", added=added, **compared(made, results[:, 0]))
            self._add("ablation_samples", added=added, made=made)

    def _best_estimates(self, proxy: GenerativeProxy) -> list[Row]:
        rows, closings = [], self.sets.closings
        for case in closings["case"][closings["set"] == TEST]:
            conditions, results, _ = self.sets.of(TEST, case)
            made = proxy.sample(conditions, seed=self.seed)[0]
            chain, engine = (estimate(conditions, each[:, 1]) for each in (made, results))
            rows.append(
                {
                    "case": case,
                    "chain": chain,
                    "engine": engine,
                    "error": relative(chain, engine),
                    "discretionary_error": relative(made[:, 0].mean(), results[:, 0].mean()),
                    "outside": proxy.outside(conditions).mean(),
                }
            )
        return rows

    def _by_closings(self, proxy: GenerativeProxy) -> None:
        closings = self.sets.closings
        trains = closings["set"] == TRAINING
        most = closings["rank"][trains].max()
        for count in np.unique(np.geomspace(1, most, _CURVE_POINTS).round().astype(int)):
            data = self.sets.where(trains & (closings["rank"] <= count))
            fitted = self._shorter(proxy, _CURVE_SHARE).fit(*data)
            sizes = {"closings": count, "scenarios": len(data.results), "steps": fitted.steps}
            for row in self._best_estimates(fitted):
                self._add("closings", **sizes, **row)

    def run(self) -> GenerativeProxy:
        """Fills `findings`, and gives the proxy that the pipeline saves."""
        proxy = GenerativeProxy(self.family, self.settings.steps, seed=self.seed)
        with extrapolating():
            if self.settings.trials:
                LOG.info("Searching the hyper-parameters of %s", self.family)
                proxy = self._search(proxy)
            LOG.info("Training %s", self.family)
            proxy.fit(*self.sets.of(TRAINING))
            steps = proxy.steps + self.settings.trials * self._shorter(proxy, _TRIAL_SHARE).steps
            self._add("validation", score=_score(proxy, self.sets.of(VALIDATION)), steps=steps)
            for key, values in proxy.state_.items():
                if ".loss." in key:
                    link, _, loss = key.split(".")
                    self._add("losses", link=link, loss=loss, values=values)
            for name in (HOLD_OUT, TEST):
                self._distributions(proxy, name)
            self._ablation(proxy)
            for row in self._best_estimates(proxy):
                self._add("best_estimates", **row)
            if self.family == CURVE_FAMILY:
                LOG.info("Training %s on fewer closings", self.family)
                self._by_closings(proxy)
        return proxy
