"""Back-test the real-world generator, and write its page."""

from eurofund.market.risk_free import basic_curve
from eurofund.reports.real_world import real_world_page
from eurofund.scenarios.backtest import backtest
from eurofund.scenarios.real_world import RealWorldModel
from eurofund.workflow.job import running

PATHS, YEARS = 8192, 10  # shown on the page

with running(snakemake) as job:
    history, settings, seed = (
        job.read("inputs/history"),
        job.parameters.real_world,
        job.parameters.seed,
    )
    model = RealWorldModel.estimate(history, settings)
    factors = model.draw(PATHS, YEARS, seed=seed, name="real_world_page", sampling="sobol")
    paths = model.table(basic_curve(job.read("curve/curve")), factors, longest_rate=10)
    forecasts = backtest(history, settings, seed)
    job.write_table("backtest", forecasts)
    job.write_text("page", real_world_page(job, model, paths, forecasts).html())
