"""Compare the mortality models on the history, and keep the one that is chosen."""

import pandas as pd

from eurofund.example.insurer import is_example_history
from eurofund.mortality.comparison import TABLES, compare
from eurofund.mortality.history import History
from eurofund.workflow.importing import read_sources
from eurofund.workflow.job import running

with running(snakemake) as job:
    tables, model, metrics = dict.fromkeys(TABLES, pd.DataFrame({"age": []})), None, {"model": None}
    if job.has("mortality_history"):
        table, parameters = read_sources(job)["mortality_history"], job.parameters
        history = History.from_frame(
            table, parameters.mortality.ages, parameters.valuation_date.year
        )
        found = compare(history, parameters.mortality, seed=parameters.seed, threads=job.threads)
        tables, metrics = found.tables(parameters.seed), found.metrics()
        model = {
            "variant": found.chosen.variant,
            "hyperparameters": found.chosen.hyperparameters,
            "selected": parameters.mortality.model == "auto" and "selection" in found.splits,
            "made_up": is_example_history(table),
        }
    for name, table in tables.items():
        job.write_table(name, table)
    job.write_json("model", model)
    job.write_json("metrics", metrics)
