"""Generate the scenario table, or take the user's, and validate it."""

import pandas as pd

from eurofund.errors import notice
from eurofund.market.risk_free import valuation_curve
from eurofund.scenarios import ScenarioTable
from eurofund.scenarios.adjustments import adjusted, explosions
from eurofund.scenarios.generator import unadjusted
from eurofund.scenarios.models import MarketModels
from eurofund.scenarios.summary import description, quantiles
from eurofund.scenarios.validation import enforce, validate
from eurofund.seeds import stream
from eurofund.tables.market_schemas import SCENARIOS
from eurofund.workflow.importing import read_sources
from eurofund.workflow.job import running

with running(snakemake) as job:
    settings, source = job.parameters.scenarios, job.parameters.inputs.scenarios
    curve = valuation_curve(job.read("curve"), job.parameters.curve.volatility_adjustment)
    if source:
        models, given = None, read_sources(job, "scenarios")["scenarios"]
        drawn = ScenarioTable.from_frame(given, curve).until(settings.horizon)
    else:
        models = MarketModels.from_dict(job.read("models"))
        drawn = unadjusted(models, curve, settings, stream(job.parameters.seed, "scenarios"))
    table, changes = adjusted(drawn, settings)
    warnings = [*changes, *explosions(table)]
    for warning in warnings:
        notice(f"scenarios: {warning}")

    # Another generator's table answers for the basket alone, since it may have no smile.
    fitted = ["swaption_fit"] if source else ["swaption_fit", "smile_fit"]
    quotes = pd.concat(map(job.read, fitted)), job.read("equity_fit")
    stated = job.parameters.calibration.correlations
    tests = pd.concat(
        validate(each, *quotes, models, stated).assign(adjusted=each is not drawn)
        for each in ([drawn, table] if changes else [drawn])
    )
    enforce(tests, source or "the generated scenarios", settings.on_failed_test)
    job.write_table("scenarios", table.to_frame(), SCENARIOS)
    job.write_table("tests", tests)
    job.write_table("quantiles", quantiles(table))
    job.write_json("summary", {"source": source, "warnings": warnings} | description(table))
