# Stages `orsa` and `monitoring`. The shards are as many whatever the sizes, so no file is left over.
SOLVENCY_FUND = [*FUND, *SCENARIOS, artefact("inputs/history")]
SOLVENCY_FUND_KEYS = (*SOLVENCY_KEYS, *FUND_KEYS, *SCENARIO_KEYS)

PLAN = [*SOLVENCY_FUND, *(path for name, path in POLICY_TABLES.items() if name != "products")]
PLAN_KEYS = (*SOLVENCY_FUND_KEYS, "real_world", "orsa.years", "orsa.new_business", "orsa.dividends")
PLAN_FIGURES = artefacts("orsa", *(f"figures_{shard + 1}" for shard in range(4)))
MOVE_FIGURES = artefacts("monitoring", *(f"figures_{shard + 1}" for shard in range(2)))

EXAMPLE_INDICES = "data/inputs/monitoring.csv"  # it may be deleted with the rest of the example
NO_INDICES = parameters.inputs.monitoring == EXAMPLE_INDICES and not Path(EXAMPLE_INDICES).exists()


for shard, figures in enumerate(PLAN_FIGURES.values()):

    rule:
        name:
            f"value_plan_points_{shard + 1}"
        input:
            PLAN,
        output:
            figures=figures,
        params:
            settings=settings(*PLAN_KEYS, "seed", "orsa.proxies"),
            shard=shard,
            shards=len(PLAN_FIGURES),
        log:
            f"logs/value_plan_points_{shard + 1}.log",
        priority: 1
        resources:
            mem_mb=2000,
        script:
            "../scripts/value_plan_points.py"


rule project_plan:
    input:
        PLAN,
    output:
        **artefacts("orsa", "states"),
    params:
        settings=settings(*PLAN_KEYS, "seed", "orsa.paths"),
    log:
        "logs/project_plan.log",
    priority: 1
    resources:
        mem_mb=2000,
    script:
        "../scripts/project_plan.py"


rule fit_plan:
    input:
        PLAN,
        **PLAN_FIGURES,
        **artefacts("orsa", "states"),
    output:
        **artefacts("orsa", "positions", "checks", "fits"),
    params:
        settings=settings(*PLAN_KEYS, "seed", "orsa.paths", "orsa.proxies", "orsa.checks"),
    log:
        "logs/fit_plan.log",
    resources:
        mem_mb=2000,
    script:
        "../scripts/fit_plan.py"


rule stress_plan:
    input:
        PLAN,
    output:
        **artefacts("orsa", "stresses", "sales"),
        summary=artefact("orsa/summary.json"),
    params:
        settings=settings(*PLAN_KEYS, "orsa.stresses"),
    log:
        "logs/stress_plan.log",
    resources:
        mem_mb=2000,
    script:
        "../scripts/stress_plan.py"


rule write_orsa:
    input:
        pipeline.results("orsa"),
        artefact("inputs/summary.json"),
    output:
        **artefacts("orsa", "needs", "fans", "shortfalls", "errors"),
        page="data/reports/orsa.html",
        headline=artefact("orsa/headline.json"),
        metrics="data/metrics/orsa.json",
    params:
        settings=settings("valuation_date", "orsa"),
    log:
        "logs/write_orsa.log",
    resources:
        mem_mb=1000,
    script:
        "../scripts/write_orsa.py"


for shard, figures in enumerate(MOVE_FIGURES.values()):

    rule:
        name:
            f"value_market_moves_{shard + 1}"
        input:
            SOLVENCY_FUND,
        output:
            figures=figures,
        params:
            settings=settings(*SOLVENCY_FUND_KEYS, "seed", "monitoring.fit"),
            shard=shard,
            shards=len(MOVE_FIGURES),
        log:
            f"logs/value_market_moves_{shard + 1}.log",
        resources:
            mem_mb=2000,
        script:
            "../scripts/value_market_moves.py"


rule fit_monitor:
    input:
        SOLVENCY_FUND,
        **MOVE_FIGURES,
    output:
        **artefacts("monitoring", "validation", "shock_errors", "profiles", "surfaces"),
        monitor=artefact("monitoring/monitor.json"),
    params:
        settings=settings(*SOLVENCY_FUND_KEYS, "seed", "monitoring.fit"),
    log:
        "logs/fit_monitor.log",
    resources:
        mem_mb=2000,
    script:
        "../scripts/fit_monitor.py"


rule monitor_ratio:
    input:
        SOLVENCY_FUND,
        pipeline.results("monitoring"),
        artefact("inputs/summary.json"),
        **({} if NO_INDICES else pipeline.sources("monitoring")),
    output:
        **artefacts("monitoring", "dates", "checks"),
        page="data/reports/monitoring.html",
        headline=artefact("monitoring/headline.json"),
        metrics="data/metrics/monitoring.json",
    params:
        settings=settings(*SOLVENCY_FUND_KEYS, *READING_KEYS, "inputs.monitoring", "monitoring"),
    log:
        "logs/monitor_ratio.log",
    resources:
        mem_mb=2000,
    script:
        "../scripts/monitor_ratio.py"
