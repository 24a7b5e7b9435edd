# Stage `model_points`. Its one rule takes another script where it compresses, so that an exact
# closing depends on nothing of the compression, and DVC sees the same files either way.
import sys

CENTROIDS = parameters.compression.kmeans.centroids
if CENTROIDS and not Path(CENTROIDS).is_file():
    sys.exit(
        f"Error: params.yaml, compression.kmeans.centroids: there is no file {CENTROIDS}. "
        "Correct the path, or choose another start."
    )

# Besides the policy tables, for a rule that compresses.
COMPRESSING = [*SCENARIOS, CENTROIDS] if CENTROIDS else SCENARIOS
COMPRESSING_KEYS = ("seed", "compression", "solvency.groups", *FUND_KEYS, *SCENARIO_KEYS)

EXACT_POINTS = parameters.model_points.method in ("seriatim", "pooled")
POINT_KEYS = ("valuation_date", "solvency.groups") if EXACT_POINTS else COMPRESSING_KEYS
POINT_SCRIPT = "build_model_points" if EXACT_POINTS else "build_compressed_points"


rule build_model_points:
    input:
        [] if EXACT_POINTS else COMPRESSING,
        **POLICY_TABLES,
    output:
        **BOOK,
    params:
        settings=settings("model_points", *POINT_KEYS),
    log:
        "logs/build_model_points.log",
    resources:
        mem_mb=4000,
    script:
        f"../scripts/{POINT_SCRIPT}.py"
