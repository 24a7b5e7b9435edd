# Stage `calibration_study`.
rule study_calibrations:
    input:
        FUND,
        **artefacts("inputs", "swaptions", "equity_options", "history"),
        curve=artefact("curve/curve"),
        shocked_curves=artefact("curve/shocked_curves"),
    output:
        **artefacts("calibration_study", "results", "vols"),
        left_out=artefact("calibration_study/left_out.json"),
        metrics="data/metrics/calibration_study.json",
    params:
        settings=settings(
            "seed",
            "calibration",
            "scenarios",
            "calibration_study",
            *SOLVENCY_KEYS,
            *FUND_KEYS,
            *SCENARIO_KEYS,
        ),
    log:
        "logs/study_calibrations.log",
    threads: ALL_CORES
    resources:
        mem_mb=8000,
    script:
        "../scripts/study_calibrations.py"


rule write_calibration_study:
    input:
        pipeline.results("inputs", "calibration_study"),
    output:
        page="data/reports/calibration_study.html",
        headline=artefact("calibration_study/headline.json"),
    params:
        settings=settings("valuation_date", "inputs.scenarios"),
    log:
        "logs/write_calibration_study.log",
    resources:
        mem_mb=1000,
    script:
        "../scripts/write_calibration_study.py"


rule backtest_real_world:
    input:
        pipeline.results("inputs", "curve"),
    output:
        **artefacts("calibration_study", "backtest"),
        page="data/reports/real_world.html",
    params:
        settings=settings("valuation_date", "seed", "real_world"),
    log:
        "logs/backtest_real_world.log",
    resources:
        mem_mb=1000,
    script:
        "../scripts/backtest_real_world.py"
