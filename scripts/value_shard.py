"""Value one shard of the outer scenarios, in full."""

from eurofund.orsa.nested.one_year import shard
from eurofund.workflow.job import running
from eurofund.workflow.nested import load_one_year

with running(snakemake) as job:
    year, settings = load_one_year(job), job.parameters.nested
    outer = year.draw(settings.outer, job.parameters.seed)
    mine = shard(settings.outer, job.params["shard"] - 1, settings.shards)
    job.write_table("values", year.values(outer[mine]))
