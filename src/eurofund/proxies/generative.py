"""Ebrotie's generative proxies: the value of discretionary benefits, given a scenario."""

from typing import Any, Self

import numpy as np

from eurofund.alm import Fund
from eurofund.errors import InputError
from eurofund.proxies.conditions import (
    ACCOUNTS,
    CONDITIONS,
    OPENING,
    RESULTS,
    closing_conditions,
    estimate,
)
from eurofund.proxies.fitted import FittedProxy, checked_values, range_of
from eurofund.proxies.paths import SERIES, scenario_paths
from eurofund.scenarios import ScenarioTable

FAMILIES = ("cvae", "wgan", "regression")

Conditions = ScenarioTable | np.ndarray


def _conditions(given: Conditions, fund: Fund | None) -> np.ndarray:
    if fund is not None and isinstance(given, ScenarioTable):
        return closing_conditions(fund, given)
    if fund is not None or np.ndim(given) != 3 or np.shape(given)[2] != len(CONDITIONS):  # type: ignore[arg-type]
        raise InputError(
            "A generative proxy needs the whole closing. Give a ScenarioTable with fund=, or the "
            "conditions that closing_data gives."
        )
    conditions = np.asarray(given, dtype=np.float32)
    scenario_paths(conditions[:, :, : len(SERIES)])
    return conditions


def _watched(conditions: np.ndarray) -> np.ndarray:
    """What must stay in the range of training: the scenario, and the opening balance sheet."""
    opening = conditions[:, :, [CONDITIONS.index(name) for name in OPENING]]
    return np.concatenate([np.log(conditions[:, :, : len(SERIES)]), opening], axis=2)


class GenerativeProxy(FittedProxy):
    """A chain that generates the book yield, then the flexing coefficient, then two values by
    scenario: `discretionary` and `best_estimate`.

    `family` is `cvae`, `wgan`, or `regression`, which has no latent vector. Given `accounts`, a
    method uses the general model instead, which reads the first two from the engine.
    """

    def __init__(
        self,
        family: str = "cvae",
        steps: int = 5000,
        width: int = 48,
        latent: int = 4,
        rate: float = 0.01,
        dropout: float = 0.0,
        noise: float = 0.2,
        penalty: float = 5.0,
        anchor: float = 30.0,
        critics: int = 1,
        seed: int = 1,
    ) -> None:
        self.family, self.steps, self.width, self.latent = family, steps, width, latent
        self.rate, self.dropout, self.seed = rate, dropout, seed
        self.noise, self.penalty, self.anchor, self.critics = noise, penalty, anchor, critics

    def _chain(self, conditions: np.ndarray, state: Any, **options: Any) -> Any:
        from eurofund.proxies.chain import Chain
        from eurofund.proxies.links import Design

        design = Design(**{name: getattr(self, name) for name in Design._fields})
        return Chain(design, state, conditions, **options)

    def fit(self, X: np.ndarray, y: Any, accounts: Any) -> Self:
        """From the three parts of `closing_data`, for one closing or for several joined."""
        from eurofund.proxies.recurrent import repeatable

        if self.family not in FAMILIES:
            raise InputError(f"There is no family {self.family!r}. Use: {', '.join(FAMILIES)}.")
        conditions = _conditions(X, None)
        results = checked_values(y, (len(conditions), len(RESULTS)))
        accounts = checked_values(accounts, (*conditions.shape[:2], len(ACCOUNTS)), "accounts")
        state = range_of(_watched(conditions))
        with repeatable(self.seed, f"generative/{self.family}"):
            chain = self._chain(conditions, state, steps=self.steps)
            chain.results("value", chain.accounts(accounts), results)
            chain.results("general", accounts, results)
        self.state_ = state
        return self

    def _generated(
        self, conditions: np.ndarray, accounts: Any, seed: int | None
    ) -> tuple[np.ndarray, np.ndarray]:
        from eurofund.proxies.recurrent import repeatable

        self._warn_if_beyond(_watched(conditions), (*SERIES, *OPENING), depth=4)
        with repeatable(seed or 0, "generative/sample"):
            chain = self._chain(conditions, self.state_, centred=seed is None)
            if accounts is not None:
                shape = (*conditions.shape[:2], len(ACCOUNTS))
                accounts = checked_values(accounts, shape, "accounts")
                return chain.results("general", accounts), accounts
            accounts = chain.accounts()
            return chain.results("value", accounts), accounts

    def predict(self, X: Conditions, fund: Fund | None = None, accounts: Any = None) -> np.ndarray:
        """[scenario, 2] in euros, with every latent vector at zero."""
        return self._generated(_conditions(X, fund), accounts, None)[0]

    def sample(
        self, X: Conditions, fund: Fund | None = None, accounts: Any = None, seed: int = 1
    ) -> tuple[np.ndarray, np.ndarray]:
        """One draw by scenario: the two values, and the book yield and flexing by year."""
        return self._generated(_conditions(X, fund), accounts, seed)

    def best_estimate(self, X: Conditions, fund: Fund | None = None, seed: int = 1) -> float:
        """Of one closing, by the chain."""
        conditions = _conditions(X, fund)
        return estimate(conditions, self._generated(conditions, None, seed)[0][:, 1])

    def outside(self, X: Conditions, fund: Fund | None = None) -> np.ndarray:
        """For each scenario: whether it, or the fund, leaves the range of training."""
        return np.asarray(self._beyond(_watched(_conditions(X, fund))).any(axis=(1, 2)))
