"""Schemas of the market tables."""

from eurofund.tables.schema import Column, Schema

CURVE = Schema(
    "curve",
    "EIOPA's Term_Structures workbook as published, or a table of rates.",
    (
        Column("maturity", "term", "Years.", required=True, low=0.01, high=200),
        Column("spot", "rate", "Annual zero-coupon rate.", low=-0.05, high=0.25),
        Column("spot_with_va", "rate", "The same, with the adjustment.", low=-0.05, high=0.25),
        Column("swap_rate", "rate", "Par rate of an annual swap.", low=-0.05, high=0.25),
    ),
    key=("maturity",),
    one_of=(("spot", "swap_rate"),),
)

SWAPTIONS = Schema(
    "swaptions",
    "Normal (Bachelier) volatilities of euro swaptions.",
    (
        Column("expiry", "term", "Of the option.", required=True, low=0.001, high=60),
        Column("tenor", "term", "Of the swap.", required=True, low=0.001, high=60),
        Column(
            "normal_vol",
            "rate",
            "0.007 is 70 bp.",
            required=True,
            low=0,
            high=0.05,
            cure="Give normal volatilities (0.007 for 70 bp), not lognormal (Black) ones.",
        ),
        Column("strike_spread", "rate", "Over the forward rate.", default=0.0, low=-0.2, high=0.2),
        Column("weight", "number", "In the fit; replaces the default basket.", low=0),
        Column("hedge_weight", "number", "Share of the insurer's own hedges.", low=0),
        Column("date", "date", "Of the quote, where there are several dates."),
    ),
    key=("date", "expiry", "tenor", "strike_spread"),
)

EQUITY_OPTIONS = Schema(
    "equity_options",
    "Implied (Black) volatilities of options on the equity index.",
    (
        Column("maturity", "term", "Years.", required=True, low=0.001, high=60),
        Column("moneyness", "rate", "Strike over forward.", required=True, low=0.05, high=5),
        Column(
            "implied_vol",
            "rate",
            "0.18 is 18%.",
            required=True,
            low=0,
            high=2,
            cure="Give decimals: 0.18 for 18%.",
        ),
    ),
    key=("maturity", "moneyness"),
)

HISTORY = Schema(
    "history",
    "Past values of market indices. Gaps are allowed.",
    (
        Column("date", "date", "Usually a month end.", required=True),
        Column("equity", "number", "Price index.", low=1e-9),
        Column("property", "number", "Price index.", low=1e-9),
        Column("inflation", "number", "Consumer price index.", low=1e-9),
        Column("rate_1y", "rate", "Risk-free rate.", low=-0.05, high=0.25),
        Column("rate_10y", "rate", "Risk-free rate.", low=-0.05, high=0.25),
        Column("rate_20y", "rate", "Risk-free rate.", low=-0.05, high=0.25),
        Column("government_spread", "rate", "Over the risk-free rate.", low=-0.05, high=0.25),
        Column("corporate_spread", "rate", "Over the risk-free rate.", low=-0.05, high=0.25),
    ),
    key=("date",),
)

SCENARIOS = Schema(
    "scenarios",
    "Risk-neutral scenarios, one row per scenario and year. Indices start at 1.",
    (
        Column("scenario", "integer", "Any whole number.", required=True),
        Column("year", "integer", "From 0.", required=True, low=0, high=200),
        Column("deflator", "number", "Value today of a euro.", required=True, low=1e-30),
        Column("equity", "number", "Total return.", required=True, low=1e-30),
        Column("property", "number", "Total return.", required=True, low=1e-30),
        Column("inflation", "number", "Consumer prices.", required=True, low=1e-30),
        Column("currency", "number", "Foreign over euro cash, in euros; else 1.", low=1e-30),
        Column("dividend", "number", "Multiplies equities' income yield; else 1.", low=0),
        Column(
            "expected_inflation",
            "number",
            "The price index that today's market expects; else the table's own mean.",
            low=1e-30,
        ),
        Column("batch", "integer", "Scenarios that share it are not independent."),
        Column("zc_1", "number", "One-year zero-coupon price.", required=True, low=1e-30, high=100),
    ),
    key=("scenario", "year"),
    others=Column(r"zc_[1-9]\d*", "number", "Longer prices.", required=True, low=1e-30, high=1e6),
)
