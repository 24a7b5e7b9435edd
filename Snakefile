# Run `snakemake <stage>`, or `snakemake` for everything. The settings are in params.yaml.
from eurofund.workflow.pipeline import Pipeline

pipeline = Pipeline(workflow, config)


include: "rules/common.smk"
include: "rules/inputs.smk"
include: "rules/curve.smk"
include: "rules/market.smk"
include: "rules/model_points.smk"
include: "rules/valuation.smk"
include: "rules/solvency.smk"
include: "rules/ifrs17.smk"
include: "rules/closing.smk"
include: "rules/studies.smk"
include: "rules/compression.smk"
include: "rules/proxies.smk"
include: "rules/orsa.smk"
include: "rules/plan.smk"


pipeline.seal()


rule all:
    default_target: True
    input:
        pipeline.results(*pipeline.stages),


include: "rules/targets.smk"


onstart:
    pipeline.lock()


onsuccess:
    pipeline.write_index()
