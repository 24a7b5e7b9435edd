# Stages `calibration` and `scenarios`.
rule calibrate_models:
    input:
        **artefacts("inputs", "swaptions", "equity_options", "history"),
        curve=artefact("curve/curve"),
    output:
        **artefacts("calibration", "swaption_fit", "equity_fit"),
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
        **artefacts("calibration", "swaption_fit", "equity_fit"),
        models=artefact("calibration/models.json"),
        curve=artefact("curve/curve"),
    output:
        **artefacts("scenarios", "scenarios", "tests", "quantiles"),
    params:
        settings=settings(
            "seed", "scenarios", "inputs.scenarios", *READING_KEYS, *SCENARIO_KEYS
        ),
    log:
        "logs/make_scenarios.log",
    resources:
        mem_mb=2000,
    script:
        "../scripts/make_scenarios.py"
