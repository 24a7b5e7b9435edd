# Stage `closing`: the report and the workbook, from every stage defined above.
rule write_closing:
    input:
        pipeline.results(*pipeline.stages),
    output:
        page="data/reports/closing.html",
        workbook="data/reports/closing.xlsx",
        headline=artefact("closing/headline.json"),
    params:
        settings=settings("valuation_date", "curve", "scenarios", "valuation"),
    log:
        "logs/write_closing.log",
    resources:
        mem_mb=2000,
    script:
        "../scripts/write_closing.py"
