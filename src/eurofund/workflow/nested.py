"""What the jobs of the stage `nested` share. `rules/orsa.smk` lists what they need."""

import dataclasses
import re
from pathlib import Path

from eurofund.errors import notice
from eurofund.market.risk_free import basic_curve
from eurofund.orsa.later_value import inner_table
from eurofund.orsa.nested.one_year import OneYear
from eurofund.portfolio.merging import merged
from eurofund.scenarios.real_world import RealWorldModel
from eurofund.workflow.job import Job
from eurofund.workflow.loading import load_fund, load_scenarios


def load_one_year(job: Job) -> OneYear:
    parameters, fund, table = job.parameters, load_fund(job), load_scenarios(job)
    if len(table) < parameters.nested.inner:
        notice(
            f"nested.inner is {parameters.nested.inner:,}, but the scenario table has only "
            f"{len(table):,}, which are all used. Raise scenarios.count for more."
        )
    return OneYear(
        dataclasses.replace(fund, book=merged(fund.book)),
        inner_table(table, parameters.nested.inner),
        basic_curve(job.read("curve/curve")),
        RealWorldModel.estimate(job.read("inputs/history"), parameters.real_world),
        parameters.valuation.control_variates,
    )


def remove_dropped_shards(folder: Path, shards: int) -> None:
    """An earlier run may have had more. DVC versions the whole folder, so none may stay."""
    for file in folder.iterdir():
        found = re.fullmatch(r"shard_(\d+)\.parquet|value_shard_(\d+)\.stamp\.json", file.name)
        if found and int(found[1] or found[2]) > shards:
            file.unlink()
