# Stage `nested`. Each shard takes one core, so that as many run side by side as there are cores.
ONE_YEAR = [*FUND, *SCENARIOS, artefact("inputs/history")]
ONE_YEAR_KEYS = (
    *("seed", "real_world", "nested.inner", "valuation.control_variates"),
    *FUND_KEYS,
    *SCENARIO_KEYS,
)
SHARDS = [artefact(f"nested/shard_{n + 1}") for n in range(parameters.nested.shards)]


def one_year_memory(base):
    """In MB. Reading the scenario table takes the most."""
    table = parameters.scenarios
    return base + table.count * (table.horizon + 1) * (table.longest_rate + 10) * 40 // 10**6


for number, values in enumerate(SHARDS, start=1):

    rule:
        name:
            f"value_shard_{number}"
        input:
            ONE_YEAR,
        output:
            values=values,
        params:
            settings=settings("nested.outer", "nested.shards", *ONE_YEAR_KEYS),
            shard=number,
        log:
            f"logs/value_shard_{number}.log",
        threads: 1
        resources:
            mem_mb=one_year_memory(1000),
        script:
            "../scripts/value_shard.py"


rule value_fitting_points:
    input:
        ONE_YEAR,
        models=artefact("calibration/models.json"),
    output:
        **artefacts("nested", "fitting_points", "variance"),
    params:
        settings=settings(
            "nested.fitting_paths", "nested.paths_per_point", "nested.confidence", *ONE_YEAR_KEYS
        ),
    log:
        "logs/value_fitting_points.log",
    threads: 1
    resources:
        mem_mb=one_year_memory(1000),
    script:
        "../scripts/value_fitting_points.py"


rule compare_shortcuts:
    input:
        ONE_YEAR,
        SHARDS,
        artefact("nested/fitting_points"),
    output:
        **artefacts("nested", "scenarios", "sensitivities", "inner_sizes"),
        **artefacts("nested", "orderings", "searches", "proxies", "terms"),
        metrics="data/metrics/nested.json",
    params:
        settings=settings("nested", *ONE_YEAR_KEYS),
    log:
        "logs/compare_shortcuts.log",
    threads: 1
    resources:
        mem_mb=one_year_memory(1000 + parameters.nested.outer // 200),
    script:
        "../scripts/compare_shortcuts.py"


rule write_nested:
    input:
        pipeline.results("nested"),
        artefact("inputs/summary.json"),
    output:
        page="data/reports/nested.html",
        headline=artefact("nested/headline.json"),
    params:
        settings=settings("valuation_date", "nested"),
    log:
        "logs/write_nested.log",
    threads: 1
    resources:
        mem_mb=1000 + parameters.nested.outer // 500,
    script:
        "../scripts/write_nested.py"
