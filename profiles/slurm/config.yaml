# snakemake --profile profiles/slurm; for DVC, set SNAKEMAKE_PROFILE=profiles/slurm.
# The nodes must see this folder and the Python environment. Each rule states its threads and memory.
executor: slurm
jobs: 100
max-threads: 8    # for the rules that take every core: at most a node's
latency-wait: 60  # seconds for a shared file system to show a new file
default-resources:
  runtime: 120    # minutes
  # slurm_account: yours
  # slurm_partition: yours
