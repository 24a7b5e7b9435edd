"""Compress the policies, and turn the model points into the lines that the engine projects."""

from eurofund.compression.methods import compressor, model_points
from eurofund.errors import notice
from eurofund.workflow.books import write_book
from eurofund.workflow.compressing import load_portfolio
from eurofund.workflow.job import running
from eurofund.workflow.loading import load_scenarios

with running(snakemake) as job:
    method, settings = job.parameters.model_points.method, job.parameters.compression
    portfolio = load_portfolio(job, load_scenarios(job))
    chosen = compressor(method, portfolio, settings, job.parameters.seed).points(settings.count)
    points = model_points(portfolio, chosen, method).points
    write_book(job, points)
    notice(
        f"{len(points):,} {method} model points stand for {len(portfolio.policies):,} policies. "
        "The stage compression measures their error; model_points.method: pooled has none."
    )
