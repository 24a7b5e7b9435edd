# Stage `curve`.
CURVE_KEYS = ("valuation_date", "curve", "solvency.regime")
UNDER_REVIEW = parameters.solvency.regime_on(parameters.valuation_date) == 2027


rule build_curve:
    input:
        quotes=artefact("inputs/curve"),
    output:
        curve=artefact("curve/curve"),
    params:
        settings=settings(*CURVE_KEYS, *["solvency.review"] * UNDER_REVIEW),
    log:
        "logs/build_curve.log",
    resources:
        mem_mb=1000,
    script:
        "../scripts/build_curve.py"


rule shock_curves:
    input:
        quotes=artefact("inputs/curve"),
    output:
        shocked=artefact("curve/shocked_curves"),
        review=artefact("curve/review.json"),
    params:
        settings=settings(*CURVE_KEYS, "solvency.review"),
    log:
        "logs/shock_curves.log",
    resources:
        mem_mb=1000,
    script:
        "../scripts/shock_curves.py"
