"""Build the risk-free curves, under the regime in force."""

from eurofund.errors import notice
from eurofund.market.regimes import former_curves, review_curves
from eurofund.market.risk_free import CURVES
from eurofund.parameters.solvency import regime_on
from eurofund.workflow.job import running

with running(snakemake) as job:
    parameters = job.parameters
    given = (job.read("quotes"), parameters.valuation_date, parameters.curve)
    if regime_on(parameters.valuation_date, parameters.solvency.regime) == 2016:
        curves = former_curves(*given)
    else:
        review = review_curves(*given, parameters.solvency.review)
        curves = review.to_frame()
        for stand_in in review.stand_ins:
            notice(stand_in)
    job.write_table("curve", curves, CURVES)
