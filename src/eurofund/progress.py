"""Progress of long loops, through the log: nothing is shown for a loop that ends quickly."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from eurofund.errors import LOG

Item = TypeVar("Item")

SECONDS_BETWEEN_REPORTS = 5.0


def progress(items: Iterable[Item], total: int, label: str) -> Iterator[Item]:
    reported = time.monotonic()
    for done, item in enumerate(items, start=1):
        yield item
        if time.monotonic() - reported > SECONDS_BETWEEN_REPORTS:
            reported = time.monotonic()
            LOG.info("%s: %.0f%%", label, 100 * done / total)
