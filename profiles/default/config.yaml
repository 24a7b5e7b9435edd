# Snakemake reads this by itself. Stamps decide what reruns, and the Snakefile takes its own lock.
cores: all
rerun-triggers: [mtime]
rerun-incomplete: true
nolock: true
quiet: [rules, host]
