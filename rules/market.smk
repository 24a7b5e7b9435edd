# Stages `calibration` and `scenarios`.
MARKET_STAMP = [path for path in pipeline.results("inputs") if "check_market" in path]


rule calibrate_models:
    input:
        **artefacts("inputs", "swaptions", "equity_options", "history"),
        curve=artefact("curve/curve"),
    output:
        **artefacts("calibration", "swaption_fit", "smile_fit", "equity_fit"),
        models=artefact("calibration/models.json"),
        metrics="data/metrics/calibration.json",
    params:
        settings=settings(
            "valuation_date", "calibration", "scenarios.rate_model", "scenarios.equity_model"
        ),
    log:
        "logs/calibrate_models.log",
    resources:
        mem_mb=1000,
    script:
        "../scripts/calibrate_models.py"


rule make_scenarios:
    input:
        **pipeline.sources("scenarios"),
        **artefacts("calibration", "swaption_fit", "smile_fit", "equity_fit"),
        models=artefact("calibration/models.json"),
        curve=artefact("curve/curve"),
    output:
        **artefacts("scenarios", "scenarios", "tests", "quantiles"),
        summary=artefact("scenarios/summary.json"),
    params:
        settings=settings(
            "valuation_date",
            "seed",
            "scenarios",
            "calibration.correlations",
            "inputs.scenarios",
            *READING_KEYS,
            *SCENARIO_KEYS,
        ),
    log:
        "logs/make_scenarios.log",
    resources:
        mem_mb=2000,
    script:
        "../scripts/make_scenarios.py"


rule write_scenarios_page:
    input:
        MARKET_STAMP,
        pipeline.results("calibration", "scenarios"),
    output:
        page="data/reports/scenarios.html",
        verdicts=artefact("scenarios/verdicts.json"),
    params:
        settings=settings("valuation_date"),
    log:
        "logs/write_scenarios_page.log",
    resources:
        mem_mb=1000,
    script:
        "../scripts/write_scenarios_page.py"
