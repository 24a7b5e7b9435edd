"""Value the sensitivities, the time value by risk factor, and the simpler modes."""

import pandas as pd

from eurofund.alm.sensitivities import compare_modes, sensitivities, time_value_by_factor
from eurofund.workflow.job import running
from eurofund.workflow.loading import load_fund, load_scenarios

with running(snakemake) as job:
    fund, scenarios, settings = load_fund(job), load_scenarios(job), job.parameters.valuation
    for name, study, wanted in (
        ("sensitivities", sensitivities, settings.sensitivities),
        ("time_value", time_value_by_factor, settings.sensitivities),
        ("modes", compare_modes, settings.sensitivities or settings.mode != "full"),
    ):
        job.write_table(name, study(fund, scenarios, settings) if wanted else pd.DataFrame())
