"""Turn policies into the lines that the engine projects."""

from eurofund.portfolio import build_book
from eurofund.portfolio.checks import LINES, LIVES, conserved_totals
from eurofund.tables.liability_schemas import PRODUCTS
from eurofund.workflow.job import running

with running(snakemake) as job:
    tables = {name: job.read(name) for name in job.inputs}
    book = build_book(
        **tables,
        valuation_date=job.parameters.valuation_date,
        pooled=job.parameters.model_points.method == "pooled",
    )
    frames = book.to_frames()
    job.write_table("cells", frames["cells"], totals=conserved_totals(tables["policies"]))
    job.write_table("products", frames["products"], PRODUCTS)
    job.write_table("lines", frames["lines"], LINES)
    job.write_table("lives", frames["lives"], LIVES)
    job.write_table("surrenders", frames["surrenders"])
