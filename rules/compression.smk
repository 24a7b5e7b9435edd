# Stage `compression`. It starts from the policies, whatever `model_points.method` is.
rule compress_policies:
    input:
        COMPRESSING,
        artefact("inputs/assets"),
        artefact("inputs/balance_sheet"),
        **POLICY_TABLES,
    output:
        **artefacts("compression", "model_points", "trace", "classes"),
        **artefacts("compression", "summary", "by_class", "by_year", "by_scenario", "sizes"),
        csv=artefact("compression/model_points.csv"),
        metrics="data/metrics/compression.json",
    params:
        settings=settings(
            "solvency", "valuation.mode", "valuation.control_variates", *COMPRESSING_KEYS
        ),
    log:
        "logs/compress_policies.log",
    resources:
        mem_mb=4000,
    script:
        "../scripts/compress_policies.py"


rule study_kmeans:
    input:
        COMPRESSING,
        **POLICY_TABLES,
    output:
        **artefacts("compression", "centroids", "kmeans_choices", "kmeans_taylor"),
        **artefacts("compression", "kmeans_gaps", "kmeans_curves"),
    params:
        settings=settings(*COMPRESSING_KEYS),
    log:
        "logs/study_kmeans.log",
    resources:
        mem_mb=4000,
    script:
        "../scripts/study_kmeans.py"


rule write_compression:
    input:
        pipeline.results("compression"),
        artefact("inputs/summary.json"),
    output:
        page="data/reports/compression.html",
        headline=artefact("compression/headline.json"),
    params:
        settings=settings("valuation_date", "compression", "valuation.mode"),
    log:
        "logs/write_compression.log",
    resources:
        mem_mb=1000,
    script:
        "../scripts/write_compression.py"
