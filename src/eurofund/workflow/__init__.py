"""The only code that knows about paths, Snakemake and DVC. It is internal."""
