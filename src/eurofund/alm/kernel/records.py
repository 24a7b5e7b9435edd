"""The kernel's state and terms, as named records.

Each field of a *state* record holds one value per lane, and a lane is a scenario. Every step is
a branch-free loop over lanes, which the compiler vectorises. *Terms* are the same in all lanes.

Liabilities have four levels:

- a **line** has one state, the share of its policies that have not surrendered;
- it owns units in **pots**, one per origin of money; a pot knows what a unit is worth;
- pots belong to a **segment**, which has one product and one guarantee, so one credited rate;
- segments report to a **group**, within a product.
"""

from typing import Any, NamedTuple

import numpy as np

LANES = 64
Record = Any  # one element of an array of the types below

FULL, GIVEN_RATES, GUARANTEE_ONLY, MARKET_VALUE = range(4)  # how rates are credited
LEVERS = ("contractual", "expiring_reserve", "reserve", "gains", "margin")
GAIN_SOURCES = ("bonds", "equity", "property", "cash", "unit_linked")
BONDS, EQUITY, PROPERTY, CASH, UNIT_LINKED = range(5)  # the first four as `ENGINE_CLASSES`
GAIN_PERIODS = (5, 15)  # years at which the sums of investment gains start afresh


def _state(names: str) -> np.dtype:
    return np.dtype([(name, np.float64, (LANES,)) for name in names.split()])


def _terms(numbers: str = "", integers: str = "") -> np.dtype:
    return np.dtype(
        [(name, np.float64) for name in numbers.split()]
        + [(name, np.int64) for name in integers.split()]
    )


# One year of the scenarios. Deflators value a flow at the start, the middle and the end of it.
# The bond fields are for the whole opening portfolio, as if none of it had been sold.
MARKET = _state("""
    opening_deflator middle_deflator deflator cash_rate half_year_rate
    equity_growth property_growth unit_growth dividend_factor price_level cost_factor
    market_rate average_market_rate bond_flows bond_amortisation bond_value
""")

# The balance sheet at a year end, and what is carried forward beside it.
POSITION = _state("""
    bonds_market bonds_book equity_market equity_book property_market property_book cash
    euro_reserve annuity_reserve unit_linked_reserve profit_sharing_reserve
    capitalisation_reserve depreciation_provision liquidity_risk_provision own_funds
    tax_loss profit_sharing_debit opening_bonds_kept opening_equity_kept opening_property_kept
""")

# The fund's accounts for one year.
ACCOUNTS = _state("""
    bond_income dividends_and_rents cash_interest realised_gains provision_charge investment_costs
    financial_income market_return accounting_yield policyholders_share bond_gains_reserved
    exposure base maturing technical_balance gross_interest
    target_cost gap shortfall contractual_share profit_share
    from_contract from_expiring_reserve from_reserve from_gains from_margin from_legal_minimum
    legal_minimum allotted set_aside released above_target paid_in_cash
    result tax reserve_tax dividend final_tax final_dividend
""")

# One group's flows in a year, and its closing reserves. Deflated amounts start with `value_`.
FLOWS = _state("""
    premiums unit_linked_premiums unit_purchases euro_deaths euro_surrenders euro_maturities
    annuities unit_deaths unit_surrenders unit_maturities converted_units unit_charges
    levies reserve_payments final_payments final_units
    loadings unit_linked_loadings annuity_result guaranteed_interest profit_sharing credited
    exposure unit_exposure base units_invested policies exits
    costs commissions euro_expenses c3s investment_costs
    euro_reserve annuity_reserve unit_linked_reserve
    value_best_estimate value_discretionary
""")
# What lasts for a group: present values, and its share of what the fund pays as a whole.
VALUES = _state("best_estimate discretionary unit_linked expenses premiums weight")
TOTALS = _state("shareholder_value tax_value balance_gap")

PRODUCT = _state("""
    credited target exposure unit_exposure base guaranteed_interest technical_balance
    entitlement target_cost gap reached credited_amount
""")
SEGMENT = _state("credited surrender_shift base bonus")
# `euro`, `guaranteed` and `unit_linked` are the worth of one unit; the rest count units.
POT = _state("euro guaranteed unit_linked units died stayed matured penalised")
ANNUITY = _state("amount guaranteed converted_policies")
PURCHASE = _state("nominal coupon")  # the flows of bonds bought so far, by year to come
SCRATCH = _state("before after amount")

RULES = _terms(
    """
    social_levy tax_rate investment_cost realised_gains
    mass_exit exit_starts inflow_starts most_inflow lowest_shift highest_shift
    market_weight target_floor reserve_limit gains_limit margin_limit reserve_floor reserve_cap
    depreciation_threshold equity_yield property_yield dividend_share dividend_amount
    """,
    "crediting legal_minimum depreciation liquidity_risk planned_dividends liquidates",
)
PRODUCT_TERMS = _terms(
    """
    profit_share technical_share reserve_loading unit_linked_loading premium_loading
    switch_loading premium_euro_share switch_to_unit_linked annuity_share annuity_loading
    commission_rate premium_commission cost_per_policy cost_per_act cost_on_reserve c3s_rate
    target_rate target_spread
    """,
    "contractual shares_technical follows_clause",
)
SEGMENT_TERMS = _terms(
    integers="product group first_line end_line first_pot end_pot first_annuity end_annuity"
)
# `line` is a row of the book. After `years`, all of a line or a pot has matured.
LINE_TERMS = _terms("reacts", "line profile first_stake end_stake years")
LINE_YEAR = _terms("surrender_rate penalty")
# A stake is a line's units in one pot. These are its units if no policy were surrendered;
# `stayed` includes those that mature at the year end.
STAKE_YEAR = _terms("died stayed matured")
POT_TERMS = _terms(integers="holds_euros holds_units counts_policies matures first_year years")
POT_YEAR = _terms("premium switch_to_euro")  # per unit; share of the units' worth
ANNUITY_TERMS = _terms(integers="line group first_year")
ANNUITY_YEAR = _terms("death_rate opening_factor closing_factor")
CONVERSION = _terms("units", "line pot annuity group product")
DEPRECIABLE = _terms("share book_value")  # a holding: of its class's market value; at opening


class Liabilities(NamedTuple):
    """Terms of the book. Arrays of yearly terms have the year first."""

    products: np.ndarray
    group_products: np.ndarray
    segments: np.ndarray
    floors: np.ndarray  # [year, segment]: the guaranteed rate, net of the loading
    lines: np.ndarray
    line_years: np.ndarray  # [year, profile]: lines of like seniority share a profile
    stake_pots: np.ndarray
    stake_units: np.ndarray  # at the opening
    stake_years: np.ndarray
    pots: np.ndarray
    pot_years: np.ndarray
    annuities: np.ndarray
    annuity_years: np.ndarray
    conversions: np.ndarray  # sorted by year
    first_conversion: np.ndarray  # [year + 1]


class Management(NamedTuple):
    rules: np.ndarray  # one record
    levers: np.ndarray  # positions in `LEVERS`
    allocation: np.ndarray  # [year, class]
    equities: np.ndarray
    buildings: np.ndarray


class Block(NamedTuple):
    """One block of scenarios. The last three arrays have no years unless they are used."""

    market: np.ndarray  # [year]
    prices: np.ndarray  # [year, maturity - 1, lane]: of new bonds' flows, at the year end
    given_bonus: np.ndarray  # [year, group, lane]
    death_shifts: np.ndarray  # [year, line, lane]
    surrender_shifts: np.ndarray  # [year, line, lane]


class State(NamedTuple):
    """All that changes in a block."""

    values: np.ndarray  # [group]
    totals: np.ndarray  # one record
    gains: np.ndarray  # [period, source, lane]: deflated, so of mean zero
    products: np.ndarray
    segments: np.ndarray
    pots: np.ndarray
    in_force: np.ndarray  # [line, lane]
    annuities: np.ndarray
    purchases: np.ndarray
    vintages: np.ndarray  # [years before expiry, lane]: the profit-sharing reserve
    scratch: np.ndarray  # one record


class Ledger(NamedTuple):
    """One slot per year where the detail is kept; otherwise one slot, which each year reuses."""

    positions: np.ndarray  # one more slot, for the opening
    accounts: np.ndarray
    flows: np.ndarray  # [slot, group]
    position_numbers: np.ndarray  # the same memory as [slot, number], to copy and to clear
    account_numbers: np.ndarray
    flow_numbers: np.ndarray
