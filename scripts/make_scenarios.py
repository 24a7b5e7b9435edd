"""Generate the scenario table, or take the user's, and validate it."""

from eurofund.market.risk_free import valuation_curve
from eurofund.scenarios import ScenarioTable, generate
from eurofund.scenarios.models import MarketModels
from eurofund.scenarios.summary import quantiles
from eurofund.scenarios.validation import enforce, validate
from eurofund.tables.market_schemas import SCENARIOS
from eurofund.workflow.importing import read_sources
from eurofund.workflow.job import running

with running(snakemake) as job:
    settings, source = job.parameters.scenarios, job.parameters.inputs.scenarios
    curve = valuation_curve(job.read("curve"), job.parameters.curve.volatility_adjustment)
    if source:
        models, given = None, read_sources(job, "scenarios")["scenarios"]
        table = ScenarioTable.from_frame(given, curve).until(settings.horizon)
    else:
        models = MarketModels.from_dict(job.read("models"))
        table = generate(models, curve, settings, seed=job.parameters.seed)
    tests = validate(table, job.read("swaption_fit"), job.read("equity_fit"), models)
    enforce(tests, source or "the generated scenarios", settings.on_failed_test)
    job.write_table("scenarios", table.to_frame(), SCENARIOS)
    job.write_table("tests", tests)
    job.write_table("quantiles", quantiles(table))
