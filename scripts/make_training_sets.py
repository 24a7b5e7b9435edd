"""Generate and value the scenarios that supervised proxies are trained and judged on."""

from eurofund.market.risk_free import basic_curve
from eurofund.market.swaptions import latest_quotes
from eurofund.proxies.engine_sets import EngineSets, other_generators
from eurofund.proxies.sets import RESULTS
from eurofund.scenarios.models import MarketModels
from eurofund.workflow.job import running
from eurofund.workflow.loading import load_fund, load_scenarios

with running(snakemake) as job:
    parameters, others = job.parameters, {}
    if parameters.proxy_data.carry_over:
        others = other_generators(
            basic_curve(job.read("curve/curve")),
            latest_quotes(job.read("swaptions"), parameters.valuation_date),
            job.read("equity_options"),
            job.read("history"),
            parameters.calibration,
            parameters.scenarios,
        )
    maker = EngineSets(
        load_fund(job),
        load_scenarios(job),
        parameters.scenarios,
        parameters.proxy_data,
        parameters.seed,
        parameters.valuation.mode,
    )
    models = MarketModels.from_dict(job.read("models"))
    sets = maker.made(models, others, ready_made=bool(parameters.inputs.scenarios))
    scenarios, results = sets.to_frames()
    job.write_table("scenarios", scenarios)
    job.write_table("results", results, RESULTS)
    job.write_json("summary", maker.summary(sets))
