"""The book of the stage `model_points`, whichever way its rows were chosen."""

import pandas as pd

from eurofund.portfolio import build_book
from eurofund.portfolio.checks import LINES, LIVES, conserved_totals
from eurofund.tables.liability_schemas import PRODUCTS
from eurofund.workflow.job import Job

ASSUMPTIONS = ("products", "surrender_rates", "mortality_tables")


def write_book(job: Job, policies: pd.DataFrame) -> None:
    """Lines never mix the SCR's homogeneous groups."""
    parameters = job.parameters
    book = build_book(
        policies,
        **{name: job.read(name) for name in ASSUMPTIONS},
        valuation_date=parameters.valuation_date,
        pooled=parameters.model_points.method != "seriatim",
        by=parameters.solvency.groups,
    )
    frames = book.to_frames()
    job.write_table("cells", frames["cells"], totals=conserved_totals(policies))
    job.write_table("products", frames["products"], PRODUCTS)
    job.write_table("lines", frames["lines"], LINES)
    job.write_table("lives", frames["lives"], LIVES)
    job.write_table("surrenders", frames["surrenders"])
