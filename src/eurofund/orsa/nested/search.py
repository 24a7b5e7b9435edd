"""Finding the worst scenarios without valuing them all (Vedani 2016, sections 4.2 and 4.4)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eurofund.orsa.nested.capital import ValueAtRisk
from eurofund.seeds import stream

Valuer = Callable[[np.ndarray], np.ndarray]  # the values of the scenarios at these positions

# Vedani's settings, for a tail of 25: steps of each descent, cooling at each step, and by
# ordering the parameter of the geometric law of jumps (table 4.1).
_STEPS, _COOLING, _TAIL = 2000, 0.99, 25
_STAYING = {
    "standard_norm": 0.02,
    "sensitivity_norm": 0.05,
    "asymmetric_norm": 0.10,
    "forward_value": 0.70,  # and any better ordering
}


@dataclass(frozen=True)
class Found:
    quantile: float  # the best of the tail's values
    valuations: int


def accelerate(adversity: np.ndarray, value: Valuer, tail: int, batch: int) -> Found:
    """Value the likely worst first, a batch at a time, until one leaves the tail as it was."""
    order, worst, done = np.argsort(-adversity, kind="stable"), np.empty(0), 0
    while done < len(order):
        chosen = order[done : done + batch]
        before, done = worst, done + len(chosen)
        worst = np.sort(np.concatenate([worst, value(chosen)]))[:tail]
        if np.array_equal(worst, before):
            break
    return Found(float(worst[-1]), done)


def anneal(
    adversity: np.ndarray,
    value: Valuer,
    tail: int,
    *,
    mean_jump: float,
    temperature: float,
    random: np.random.Generator,
) -> Found:
    """One annealing for each scenario of the tail, over the ranks of `adversity`.

    Each starts from the first rank, and takes out the worst scenario seen so far.
    """
    left = np.argsort(-adversity, kind="stable").tolist()
    known: dict[int, float] = {}  # of those still left
    taken = []

    def value_at(rank: int) -> float:
        scenario = left[rank]
        if scenario not in known:
            known[scenario] = float(value(np.array([scenario]))[0])
        return known[scenario]

    cooling = temperature * _COOLING ** np.arange(1, _STEPS + 1)
    for _ in range(tail):
        jumps = (random.geometric(1 / (1 + mean_jump), _STEPS) - 1) * random.choice((-1, 1), _STEPS)
        # Metropolis's rule: a rise is accepted with the probability exp(−rise / temperature).
        rises = cooling * random.standard_exponential(_STEPS)
        rank, current, size = 0, value_at(0), len(left)
        for jump, accepted in zip(
            jumps[jumps != 0].tolist(), rises[jumps != 0].tolist(), strict=True
        ):
            if 0 <= rank + jump < size and (tried := value_at(rank + jump)) - current <= accepted:
                rank, current = rank + jump, tried
        lowest = min(known, key=known.__getitem__)
        taken.append(known.pop(lowest))
        left.remove(lowest)
    seen = sorted([*taken, *known.values()])
    return Found(seen[tail - 1], len(seen))


def compare_searches(
    adversities: dict[str, np.ndarray],
    values: np.ndarray,
    risk: ValueAtRisk,
    *,
    batches: Iterable[int],
    temperature: float,
    trials: int,
    seed: int,
) -> pd.DataFrame:
    """One row per method, batch (1 for annealing) and ordering, replayed on a full run's values.

    `scr` and `valuations` are for the run's own scenarios. Each further trial draws as many again
    from them, with replacement, and has its own seed.
    """
    count, tail = len(values), risk.tail_size(len(values))
    draws = stream(seed, "nested trials").integers(count, size=(trials, count))
    samples = [np.arange(count), *draws]
    truths = np.array([risk.scr(values[sample]) for sample in samples])

    def search(method: str, batch: int, ordering: str, trial: int) -> Found:
        given = (adversities[ordering][samples[trial]], values[samples[trial]].__getitem__, tail)
        if method == "accelerator":
            return accelerate(*given, batch)
        staying = _STAYING.get(ordering, _STAYING["forward_value"])
        return anneal(
            *given,
            mean_jump=(1 / staying - 1) * max(tail / _TAIL, 1),
            temperature=temperature,
            random=stream(seed, f"nested annealing {ordering} {trial}"),
        )

    rows = []
    for method, batch in (*(("accelerator", each) for each in batches), ("annealing", 1)):
        for ordering in adversities:
            found = [search(method, batch, ordering, trial) for trial in range(len(samples))]
            gaps = (np.array([risk.loss(each.quantile) for each in found]) - truths)[1:]
            costs = [each.valuations for each in found[1:]]
            rows.append(
                {
                    "method": method,
                    "batch": batch,
                    "ordering": ordering,
                    "scr": risk.loss(found[0].quantile),
                    "valuations": found[0].valuations,
                    "mean_valuations": float(np.mean(costs)),
                    "most_valuations": max(costs),
                    "success_rate": float(np.mean(gaps == 0)),
                    "worst_gap": float(gaps.min()),  # a search can only understate the SCR
                }
            )
    return pd.DataFrame(rows)
