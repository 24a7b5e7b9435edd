"""Shock the curves, under both regimes and at each step from one to the other."""

import pandas as pd

from eurofund.market.regimes import curves_by_basis, former_curves, review_curves
from eurofund.workflow.job import running

with running(snakemake) as job:
    parameters = job.parameters
    given = (job.read("quotes"), parameters.valuation_date, parameters.curve)
    review = review_curves(*given, parameters.solvency.review)
    bases = curves_by_basis(former_curves(*given), review)
    frames = [curves.to_frame().assign(basis=basis) for basis, curves in bases.items()]
    job.write_table("shocked", pd.concat(frames))
    job.write_json("review", review.summary())
