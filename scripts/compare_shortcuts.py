"""Gather the shards into the SCR, and measure each shortcut against it."""

from pathlib import Path

import pandas as pd

from eurofund.orsa.nested.study import compare
from eurofund.workflow.job import running
from eurofund.workflow.nested import load_one_year, remove_dropped_shards

with running(snakemake) as job:
    year, settings = load_one_year(job), job.parameters.nested
    shards = [job.read(f"nested/shard_{number + 1}") for number in range(settings.shards)]
    full = pd.concat(shards, ignore_index=True)
    study = compare(year, full, job.read("nested/fitting_points"), settings, job.parameters.seed)
    for name, table in study.tables.items():
        job.write_table(name, table)
    job.write_json("metrics", study.metrics)
    remove_dropped_shards(Path(job.outputs["scenarios"]).parent, settings.shards)
