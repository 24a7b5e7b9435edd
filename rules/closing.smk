# Stage `closing`: the report and the workbook, from every stage defined above.
PLOTS = {  # for `dvc plots`
    "curve": {"x": "maturity", "y": "spot_with_va", "title": "Risk-free curve"},
    "cash_flows": {"x": "year", "y": "net_outflow", "title": "Mean net outflow"},
    "scr": {"x": "net", "y": "charge", "title": "Net charges", "template": "bar_horizontal"},
}


rule write_closing:
    input:
        pipeline.results(*pipeline.stages),
    output:
        **{name: f"data/plots/{name}.csv" for name in PLOTS},
        page="data/reports/closing.html",
        workbook="data/reports/closing.xlsx",
        headline=artefact("closing/headline.json"),
    params:
        settings=settings("valuation_date", "curve", "scenarios", "valuation"),
        plots=PLOTS,
    log:
        "logs/write_closing.log",
    resources:
        mem_mb=2000,
    script:
        "../scripts/write_closing.py"
