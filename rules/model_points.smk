# Stage `model_points`.
rule build_model_points:
    input:
        **POLICY_TABLES,
    output:
        **BOOK,
    params:
        settings=settings("valuation_date", "model_points"),
    log:
        "logs/build_model_points.log",
    resources:
        mem_mb=4000,
    script:
        "../scripts/build_model_points.py"
