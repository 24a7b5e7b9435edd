"""Try the distances, the starts and the Taylor correction of k-means."""

from eurofund.compression.kmeans_study import study_kmeans
from eurofund.workflow.compressing import load_portfolio
from eurofund.workflow.job import running
from eurofund.workflow.loading import load_scenarios

with running(snakemake) as job:
    portfolio = load_portfolio(job, load_scenarios(job))
    tables = study_kmeans(portfolio, job.parameters.compression, job.parameters.seed)
    for name, table in tables.items():
        job.write_table(name, table)
