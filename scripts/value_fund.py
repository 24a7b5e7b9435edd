"""Value the fund, and keep the accounts that an auditor needs."""

from eurofund.alm import value
from eurofund.alm.audit import audit_trail, cash_flows, credited_rates
from eurofund.workflow.job import running
from eurofund.workflow.loading import load_fund, load_scenarios

with running(snakemake) as job:
    fund, scenarios, settings = load_fund(job), load_scenarios(job), job.parameters.valuation
    valuation = value(fund, scenarios, settings, detail="mean")
    metrics, run = valuation.metrics(), valuation.stochastic
    accounts = audit_trail(fund, scenarios, settings, valuation)
    parts = {name: metrics[name] for name in ("best_estimate", "discretionary", "tvog")}
    whole = {"best_estimate_corrected": metrics["best_estimate"] * len(scenarios)}
    job.write_table("present_values", valuation.present_values(), totals=whole)
    job.write_table("by_product", valuation.by_group, totals=parts)
    job.write_table("accounts", accounts)
    job.write_table(
        "cash_flows", cash_flows(accounts), totals={"present_value": run.best_estimate.mean()}
    )
    job.write_table("credited_rates", credited_rates(fund, scenarios, settings))
    gaps = {"identity": abs(run.identity_gap).max(), "balance_sheet": run.balance_gap.max()}
    job.write_json("identities", gaps)
    job.write_json("metrics", metrics)
