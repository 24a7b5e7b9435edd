"""Schemas of the tables that proxies are fitted to."""

from eurofund.tables.schema import Column, Schema

TRAINING_RESULTS = Schema(
    "training_results",
    "Another model's present values on `inputs.scenarios`, to fit proxies to.",
    (
        Column("scenario", "integer", "Its number in the scenario table.", required=True),
        Column("best_estimate", "number", "That scenario's present value.", required=True),
        Column(
            "central",
            "flag",
            "Marks the deterministic run, which need not be in the scenario table.",
            default=False,
        ),
    ),
    key=("scenario",),
)
