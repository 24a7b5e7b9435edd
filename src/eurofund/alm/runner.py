"""Running the kernel over blocks of scenarios, on threads. Results never depend on how many."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from typing import TypeVar

import numpy as np

from eurofund.alm.fund import Fund
from eurofund.alm.kernel.records import LANES, Block, Ledger, Management, State
from eurofund.alm.kernel.year import project_block
from eurofund.alm.layout.market import Exposures, in_lanes, market_blocks
from eurofund.alm.layout.memory import Memory
from eurofund.alm.layout.opening import Opening
from eurofund.progress import progress
from eurofund.scenarios.table import ScenarioTable

Result = TypeVar("Result")

THREADS_VARIABLE = "EUROFUND_THREADS"
_BLOCKS_PER_TASK = 4  # share one preparation of the market, while it stays in the cache
_MANY_LINES = 2000  # from here on, that preparation is negligible
_UNUSED = np.zeros((0, 0, LANES))


@dataclass(frozen=True)
class Experience:
    """Departures from the tables, by scenario. Shares may be negative.

    Of the policies that the tables would keep in force in a year, a further share `deaths`
    dies, and of the rest a share `surrenders` leaves.
    """

    deaths: np.ndarray  # [scenario, year, line]
    surrenders: np.ndarray  # [scenario, year, line]
    cost_factors: np.ndarray | None = None  # [scenario, year]

    @cached_property
    def common_block(self) -> list[np.ndarray] | None:
        """Both shares in lanes, where one path is broadcast to all scenarios: all blocks use it."""
        shares = (self.deaths, self.surrenders)
        if any(each.strides[0] for each in shares):
            return None
        return [np.repeat(each[0, :, :, None].astype(float), LANES, axis=2) for each in shares]


@dataclass(frozen=True)
class Run:
    fund: Fund
    table: ScenarioTable
    opening: Opening
    management: Management
    held: Exposures
    detailed: bool = False
    bonus_rates: np.ndarray | None = None
    experience: Experience | None = None


def default_threads() -> int:
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return int(os.environ.get(THREADS_VARIABLE) or available or 1)


def _blocks(run: Run, rows: slice) -> Iterator[tuple[Block, int]]:
    table, experience = run.table.take(rows), run.experience
    costs = None if experience is None else experience.cost_factors
    market, prices = market_blocks(
        run.fund, run.held, table, None if costs is None else costs[rows]
    )

    def by_block(values: np.ndarray | None) -> Iterator[np.ndarray]:
        if values is None:
            return repeat(_UNUSED)
        return (np.require(block, float, ["C", "W"]) for block in in_lanes(values[rows]))

    if experience is None:
        shifts = [by_block(None)] * 2
    elif common := experience.common_block:
        shifts = [repeat(each) for each in common]
    else:
        shifts = [by_block(experience.deaths), by_block(experience.surrenders)]
    blocks = zip(market, prices, by_block(run.bonus_rates), *shifts, strict=False)
    for at, parts in enumerate(blocks):
        yield Block(*parts), min(LANES, len(table) - at * LANES)


def run_blocks(
    run: Run, read: Callable[[State, Ledger, int], Result], threads: int | None = None
) -> Iterator[Result]:
    """What `read` makes of each block's final state, its ledger and its number of scenarios.

    Both are overwritten by the next block, so `read` copies what it keeps.
    """
    terms = run.opening.layout.terms
    size = LANES * (1 if len(terms.lines) > _MANY_LINES else _BLOCKS_PER_TASK)
    opening = run.opening.memory(run.table.horizon() if run.detailed else 0)
    spare: list[Memory] = []

    def task(first: int) -> list[Result]:
        results = []
        try:
            memory = spare.pop()
        except IndexError:
            memory = opening.blank()
        for block, lanes in _blocks(run, slice(first, first + size)):
            memory.reset_to(opening)
            project_block(terms, run.management, block, memory.state, memory.ledger)
            results.append(read(memory.state, memory.ledger, lanes))
        spare.append(memory)
        return results

    starts = range(0, len(run.table), size)
    threads = min(threads or default_threads(), len(starts))
    with ThreadPoolExecutor(threads) as pool:
        tasks = pool.map(task, starts) if threads > 1 else map(task, starts)
        for results in progress(tasks, len(starts), "Projecting scenarios"):
            yield from results
