"""The user's files, as a job reads and stores them."""

import pandas as pd

from eurofund.errors import InputError
from eurofund.tables.reading import read_table
from eurofund.tables.storage import write_parquet
from eurofund.workflow.job import Job


def read_sources(job: Job, *tables: str) -> dict[str, pd.DataFrame]:
    """Read and check these inputs; by default, all of the job's. Every file's problems are told."""
    frames, problems = {}, []
    for table in tables or job.inputs:
        names = job.parameters.inputs.columns.get(table)
        try:
            frames[table] = read_table(job.inputs[table], table, columns=names)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return frames


def store_sources(job: Job, frames: dict[str, pd.DataFrame]) -> None:
    for table, frame in frames.items():
        write_parquet(job.outputs[table], frame)
