"""Search, train and measure some of the generative proxies."""

from eurofund.proxies.closing_sets import TABLES, ClosingSets
from eurofund.proxies.generative_study import GenerativeStudy
from eurofund.workflow.job import running

with running(snakemake) as job:
    sets, findings = ClosingSets.from_frames({name: job.read(name) for name in TABLES}), []
    for family in job.params["models"]:
        study = GenerativeStudy(family, sets, job.parameters.generative, job.parameters.seed)
        study.run().save(job.outputs[family])
        findings.append(study.findings)
    job.write_json("findings", findings)
