"""Split the user's scenarios, and another model's results on them, into training sets."""

from eurofund.errors import notice
from eurofund.proxies.sets import RESULTS
from eurofund.proxies.vendor_sets import vendor_sets
from eurofund.workflow.importing import read_sources
from eurofund.workflow.job import running
from eurofund.workflow.loading import load_curve

with running(snakemake) as job:
    if job.parameters.inputs.scenarios:
        given = read_sources(job, "scenarios", "training_results")
    else:
        notice("training_results is taken to be on the generated scenarios, as they are now.")
        given = read_sources(job, "training_results") | {"scenarios": job.read("scenarios")}
    sets = vendor_sets(
        given["scenarios"],
        given["training_results"],
        load_curve(job),
        job.parameters.proxy_data,
        job.parameters.seed,
    )
    scenarios, results = sets.to_frames()
    job.write_table("scenarios", scenarios)
    job.write_table("results", results, RESULTS)
    job.write_json("summary", {"horizon": sets.paths.shape[1] - 1, "engine": None})
