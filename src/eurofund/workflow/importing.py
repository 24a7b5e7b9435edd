"""The user's files, as a job reads and stores them."""

import pandas as pd

from eurofund.errors import InputError
from eurofund.tables.catalogue import schema_of
from eurofund.tables.expectations import check_table
from eurofund.tables.reading import examine, sources_of
from eurofund.tables.storage import write_parquet
from eurofund.workflow.job import Job


def read_sources(job: Job, *tables: str) -> dict[str, pd.DataFrame]:
    """Read and check these inputs; by default, all of the job's. Every file's problems are told."""
    inputs, date = job.parameters.inputs, getattr(job.parameters, "valuation_date", None)
    frames, problems = {}, []
    for table in tables or job.inputs:
        sources = sources_of(job.inputs[table], table, inputs.columns, inputs.formats, date)
        frames[table], found = examine(sources)
        problems += found
    if problems:
        raise InputError(problems)
    for table, frame in frames.items():
        check_table(frame, schema_of(table))
    return frames


def store_sources(job: Job, frames: dict[str, pd.DataFrame]) -> None:
    for table, frame in frames.items():
        write_parquet(job.outputs[table], frame)
