"""Search, train and measure some of the supervised proxies."""

from eurofund.proxies.sets import TrainingSets
from eurofund.proxies.study import Study
from eurofund.workflow.job import running

with running(snakemake) as job:
    sets, findings = TrainingSets.from_frames(job.read("scenarios"), job.read("results")), []
    for model in job.params["models"]:
        study = Study(model, sets, job.parameters.proxies, job.parameters.seed)
        study.run().save(job.outputs[model])
        findings.append(study.findings)
    job.write_json("findings", findings)
