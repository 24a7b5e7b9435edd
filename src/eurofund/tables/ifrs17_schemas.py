"""Schemas of the tables that IFRS 17 adds."""

from eurofund.tables.schema import Column, Schema

INCEPTION = Schema(
    "inception",
    "IFRS 17 groups when they were written. Rows that fall in one group are added up.",
    (
        Column("portfolio", "text", "A `portfolio` of `products`, or a product.", required=True),
        Column("year", "integer", "Of issue.", required=True, low=1900, high=2200),
        Column("count", "number", "Policies written.", required=True, low=0),
        Column("premium", "number", "Received at inception.", required=True, low=0),
        Column(
            "estimate",
            "number",
            "Present value then of all later flows, outflows less premiums.",
            required=True,
        ),
        Column(
            "made_up",
            "flag",
            "Marks the example's rows, which are left out beside real policies.",
            default=False,
        ),
    ),
    key=("portfolio", "year"),
)
