"""Earlier closings, read from the working directories in which they were run."""

import datetime as dt
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from eurofund.errors import InputError
from eurofund.market.risk_free import basic_curve
from eurofund.parameters import load_parameters
from eurofund.portfolio.merging import merged
from eurofund.proxies.closings import Closing
from eurofund.scenarios.models import MarketModels
from eurofund.tables.storage import read_json, read_parquet
from eurofund.workflow.loading import load_book, load_curve, load_fund
from eurofund.workflow.stamps import ARTEFACTS


class _Folder:
    """Reads as a job does."""

    def __init__(self, folder: str) -> None:
        self.parameters = load_parameters(Path(folder, "params.yaml"))
        self._artefacts = Path(folder, ARTEFACTS)

    def read(self, name: str) -> Any:
        table = self._artefacts / f"{name}.parquet"
        return read_parquet(table) if table.exists() else read_json(table.with_suffix(".json"))


def load_closing(source: Any) -> Closing:
    """From a job. Its book is pooled, which changes no figure."""
    curve = load_curve(source)
    return Closing(
        load_fund(source, merged(load_book(source))),
        curve,
        MarketModels.from_dict(source.read("calibration/models")),
        curve.spots - basic_curve(source.read("curve/curve")).spots,
    )


def load_past_closings(folders: Iterable[str], today: dt.date) -> dict[dt.date, Closing]:
    """By date, the oldest first."""
    found = {}
    for name in folders:
        folder = _Folder(name)
        date = folder.parameters.valuation_date
        if date >= today:
            raise InputError(
                f"proxy_data.past_closings: {name} is the closing of {date}, which is not before "
                f"{today}. Leave it out: the test must be on a later closing."
            )
        if date in found:
            raise InputError(f"proxy_data.past_closings: {name} gives {date} again. Keep one.")
        found[date] = load_closing(folder)
    return dict(sorted(found.items()))
