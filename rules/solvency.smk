# Stage `solvency`. The shocks go in one batch per regime: a job takes longer to start than a shock.
BATCHES = {f"batch_{year}": artefact(f"solvency/batch_{year}.json") for year in (2016, 2027)}
SOLVENCY_KEYS = ("solvency", "valuation.mode", "valuation.control_variates")


for name, batch in BATCHES.items():

    rule:
        name:
            f"revalue_{name}"
        input:
            FUND,
            SCENARIOS,
            curves=artefact("curve/shocked_curves"),
            review=artefact("curve/review.json"),
        output:
            batch=batch,
        params:
            settings=settings(*SOLVENCY_KEYS, *FUND_KEYS, *SCENARIO_KEYS),
            regime=int(name[-4:]),
        log:
            f"logs/revalue_{name}.log",
        resources:
            mem_mb=4000,
        script:
            "../scripts/revalue_shocks.py"


rule assess_solvency:
    input:
        FUND,
        **BATCHES,
        review=artefact("curve/review.json"),
    output:
        **artefacts(
            "solvency", "charges", "review", "adjustment", "future_scr", "selection", "templates"
        ),
        summary=artefact("solvency/summary.json"),
        metrics="data/metrics/solvency.json",
    params:
        settings=settings("solvency", *FUND_KEYS),
    log:
        "logs/assess_solvency.log",
    resources:
        mem_mb=4000,
    script:
        "../scripts/assess_solvency.py"
