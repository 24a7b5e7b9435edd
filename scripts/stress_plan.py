"""Calculate the closing, the central path and each stress scenario in full."""

from eurofund.orsa.plan.stresses import stressed_positions, under_opening_rules
from eurofund.workflow.job import running
from eurofund.workflow.plan_loading import load_plan

with running(snakemake) as job:
    plan = load_plan(job)
    job.write_table("stresses", stressed_positions(plan, job.parameters.orsa.stresses))
    job.write_table("sales", plan.sales.mix())
    summary = {
        "opening": plan.opening(),
        "premiums": plan.sales.premiums,
        "scenarios": len(plan.scenarios),
        "regime": plan.regime(0),
        "under_opening_rules": under_opening_rules(plan),
    }
    job.write_json("summary", summary)
