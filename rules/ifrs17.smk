# Stages `mortality` and `risk_adjustment`. Each reads and checks its own optional table.
MORTALITY = artefacts(
    "mortality", "history", "scores", "predictions", "forecasts", "life_expectancy"
) | {"model": artefact("mortality/model.json")}

# The example's table may have gone with the rest of the example: the job then says so.
EXAMPLE_INCEPTION = "data/inputs/inception.csv"
NO_INCEPTION = parameters.inputs.inception == EXAMPLE_INCEPTION and not Path(EXAMPLE_INCEPTION).exists()


rule fit_mortality:
    input:
        **pipeline.sources("mortality_history"),
    output:
        **MORTALITY,
        metrics="data/metrics/mortality.json",
    params:
        settings=settings(
            *READING_KEYS, "valuation_date", "seed", "inputs.mortality_history", "mortality"
        ),
    log:
        "logs/fit_mortality.log",
    threads: ALL_CORES
    resources:
        mem_mb=2000,
    script:
        "../scripts/fit_mortality.py"


rule report_mortality:
    input:
        pipeline.results("mortality"),
    output:
        page="data/reports/mortality.html",
        headline=artefact("mortality/headline.json"),
    params:
        settings=settings("valuation_date"),
    log:
        "logs/report_mortality.log",
    resources:
        mem_mb=1000,
    script:
        "../scripts/report_mortality.py"


rule adjust_for_risk:
    input:
        SCENARIOS,
        [artefact("inputs/assets"), artefact("inputs/balance_sheet")],
        [artefact("inputs/summary.json"), MORTALITY["history"], MORTALITY["model"]],
        **POLICY_TABLES,
        **({} if NO_INCEPTION else pipeline.sources("inception")),
    output:
        **artefacts("risk_adjustment", "methods", "groups", "charges", "run_off", "inception"),
        **artefacts("risk_adjustment", "paths", "equivalents", "flows", "nested"),
        summary=artefact("risk_adjustment/summary.json"),
        metrics="data/metrics/risk_adjustment.json",
    params:
        settings=settings(
            *("seed", "risk_adjustment", "solvency.groups", "solvency.selection_scenarios"),
            *("inputs.inception", *READING_KEYS, *FUND_KEYS, *SCENARIO_KEYS),
        ),
    log:
        "logs/adjust_for_risk.log",
    threads: ALL_CORES
    resources:
        mem_mb=4000,
    script:
        "../scripts/adjust_for_risk.py"
