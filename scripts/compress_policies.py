"""Export the model points, and compare every method with the whole book."""

from eurofund.compression.comparison import Yardstick, compare, sizes_to_try
from eurofund.market.risk_free import basic_curve
from eurofund.solvency import assess
from eurofund.tables.liability_schemas import POLICIES
from eurofund.tables.text import as_csv
from eurofund.workflow.compressing import load_portfolio
from eurofund.workflow.job import running
from eurofund.workflow.loading import load_fund, load_scenarios

with running(snakemake) as job:
    parameters, scenarios = job.parameters, load_scenarios(job)
    settings, solvency, valuation = (
        parameters.compression,
        parameters.solvency,
        parameters.valuation,
    )
    portfolio, basic = load_portfolio(job, scenarios), basic_curve(job.read("curve/curve"))
    regime = solvency.regime_on(parameters.valuation_date)

    def scr(fund, table):
        return assess(fund, table, basic, solvency, regime=regime, valuation=valuation).scr

    fund, unseen = load_fund(job, portfolio.pooled_book), scenarios.take(slice(settings.scenarios))
    yardstick = Yardstick(fund, unseen, valuation, scr, solvency.groups)
    sizes = sizes_to_try(portfolio, settings.count)
    comparison = compare(portfolio, settings, yardstick, parameters.seed, sizes)
    export = comparison.export
    job.write_table("model_points", export.points, POLICIES)
    job.write_text("csv", as_csv(export.points))
    job.write_table("trace", export.trace)
    job.write_table("classes", export.classes, totals={"policies": len(export.trace)})
    for name, table in comparison.tables.items():
        job.write_table(name, table)
    job.write_json("metrics", comparison.metrics())
