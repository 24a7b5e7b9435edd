# What several rules share. eurofund.workflow.loading turns these files into library objects.
parameters = pipeline.parameters
settings = pipeline.settings

ALL_CORES = 64  # Snakemake lowers this to the cores that it has


def artefact(name):
    return f"data/artefacts/{name}" if "." in name else f"data/artefacts/{name}.parquet"


def artefacts(stage, *names):
    return {name: artefact(f"{stage}/{name}") for name in names}


POLICY_TABLES = artefacts("inputs", "policies", "products", "surrender_rates", "mortality_tables")
BOOK = artefacts("model_points", "products", "lines", "cells", "lives", "surrenders")

READING_KEYS = ("valuation_date", "inputs.columns", "inputs.formats")  # to read a user's file

FUND = [*BOOK.values(), artefact("inputs/assets"), artefact("inputs/balance_sheet")]
FUND_KEYS = ("valuation_date", "fund", "valuation.contract_boundary")

SCENARIOS = [artefact("curve/curve"), artefact("scenarios/scenarios")]
SCENARIO_KEYS = ("curve.volatility_adjustment",)
