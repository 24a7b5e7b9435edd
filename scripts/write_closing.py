"""Write the closing report and its workbook."""

from eurofund.reports.closing import closing_page, closing_workbook, headline
from eurofund.workflow.job import running

with running(snakemake) as job:
    job.write_text("page", closing_page(job).html())
    closing_workbook(job).save(job.outputs["workbook"])
    job.write_json("headline", [figure._asdict() for figure in headline(job)])
    flows = job.read("valuation/cash_flows").groupby("year", as_index=False)["net_outflow"].sum()
    job.write_plot("cash_flows", flows)
    job.write_plot("curve", job.read("curve/curve").head(job.parameters.scenarios.horizon))
    job.write_plot(
        "scr", job.read("solvency/charges").query("level == 2")[["charge", "gross", "net"]]
    )
