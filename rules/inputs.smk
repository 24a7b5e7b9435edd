# Stage `inputs`. Tables are grouped, because Great Expectations takes seconds to start.
MARKET_FILES = pipeline.sources("curve", "swaptions", "equity_options", "history")
FUND_FILES = pipeline.sources(*POLICY_TABLES, "assets", "balance_sheet")


def reading_settings(files):
    return settings("valuation_date", *READING_KEYS, *(f"inputs.{table}" for table in files))


rule check_market:
    input:
        **MARKET_FILES,
    output:
        **artefacts("inputs", *MARKET_FILES),
    params:
        settings=reading_settings(MARKET_FILES),
    log:
        "logs/check_market.log",
    resources:
        mem_mb=1000,
    script:
        "../scripts/check_market.py"


rule check_fund:
    input:
        **FUND_FILES,
    output:
        **artefacts("inputs", *FUND_FILES),
        summary=artefact("inputs/summary.json"),
    params:
        settings=reading_settings(FUND_FILES),
    log:
        "logs/check_fund.log",
    resources:
        mem_mb=4000,
    script:
        "../scripts/check_fund.py"
