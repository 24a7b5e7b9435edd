# Stage `valuation`.
rule value_fund:
    input:
        FUND,
        SCENARIOS,
    output:
        **artefacts(
            "valuation", "present_values", "by_product", "cash_flows", "accounts", "credited_rates"
        ),
        identities=artefact("valuation/identities.json"),
        metrics="data/metrics/valuation.json",
    params:
        settings=settings("valuation", *FUND_KEYS, *SCENARIO_KEYS),
    log:
        "logs/value_fund.log",
    threads: ALL_CORES
    resources:
        mem_mb=8000,
    script:
        "../scripts/value_fund.py"


rule value_sensitivities:
    input:
        FUND,
        SCENARIOS,
    output:
        **artefacts("valuation", "sensitivities", "time_value", "modes"),
    params:
        settings=settings("valuation", *FUND_KEYS, *SCENARIO_KEYS),
    log:
        "logs/value_sensitivities.log",
    threads: ALL_CORES
    resources:
        mem_mb=8000,
    script:
        "../scripts/value_sensitivities.py"
