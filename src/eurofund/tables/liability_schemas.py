"""Schemas of the tables that describe policies and their behaviour."""

from eurofund.tables.schema import Column, Schema

SEX = Column(
    "sex",
    "choice",
    "H, homme, femme, male and female are read too.",
    required=True,
    choices=("M", "F"),
    synonyms=(
        *((name, "M") for name in ("h", "homme", "hommes", "masculin", "male", "monsieur", "mr")),
        *(
            (name, "F")
            for name in ("femme", "femmes", "feminin", "female", "madame", "mme", "mlle")
        ),
    ),
)


def _amount(name: str, description: str) -> Column:
    return Column(name, "number", description, default=0.0, low=0)


def _rate(name: str, description: str, high: float, default: float = 0.0) -> Column:
    return Column(name, "rate", description, default=default, low=0, high=high)


POLICIES = Schema(
    "policies",
    "One row per policy or model point. Amounts are the row's total.",
    (
        Column("policy_id", "text", "Unique.", required=True, exact=True),
        Column("product", "text", "A row of `products`.", required=True),
        Column("birth_date", "date", "Of the insured."),
        Column("age", "number", "May replace `birth_date`; may be fractional.", low=0, high=130),
        Column("issue_age", "number", "At issue; may replace `birth_date`.", low=0, high=130),
        SEX,
        Column("issue_date", "date", "Of the policy."),
        Column("seniority", "number", "May replace `issue_date`; in years.", low=0, high=130),
        Column("euro_reserve", "number", "In the general fund.", required=True, low=0),
        _amount("unit_linked_reserve", "In units."),
        Column(
            "guaranteed_rate",
            "rate",
            "Yearly; for an annuity, its technical rate.",
            default=0.0,
            low=-0.05,
            high=0.1,
        ),
        Column("guarantee_end_date", "date", "Blank: the guarantee holds for life."),
        Column(
            "later_guaranteed_rate", "rate", "After that date.", default=0.0, low=-0.05, high=0.1
        ),
        Column("count", "number", "Policies in the row.", default=1.0, low=0),
        Column("network", "text", "Any label, to group by."),
        Column("maturity_date", "date", "Blank: the policy runs for life."),
        _amount("annual_premium", "Regular premium, per year."),
        _amount("free_premium", "Free premiums expected, per year."),
        _amount("single_premium", "Due at the valuation date, and not yet in the reserves."),
        Column("premium_end_date", "date", "Blank: premiums run as long as the policy."),
        _amount("annuity_amount", "Yearly amount of an annuity in payment."),
    ),
    key=("policy_id",),
    one_of=(("birth_date", "age", "issue_age"), ("issue_date", "seniority")),
)

PRODUCTS = Schema(
    "products",
    "One row per product: its terms, costs and assumptions. Rates are yearly.",
    (
        Column("product", "text", "Unique.", required=True),
        Column("profit_share", "rate", "Of financial income.", required=True, low=0, high=1),
        Column("reserve_loading", "rate", "On euro reserves.", required=True, low=0, high=0.1),
        Column("surrender_table", "text", "A table of `surrender_rates`.", required=True),
        Column("mortality_table", "text", "A table of `mortality_tables`.", required=True),
        Column(
            "clause",
            "choice",
            "The profit-sharing clause.",
            default="financial",
            choices=("financial", "financial_and_technical", "legal", "discretionary"),
        ),
        _rate("technical_share", "Of a technical profit, under that clause.", 1, default=0.9),
        Column(
            "guarantee_basis",
            "choice",
            "Whether the guarantee holds before or after the loading.",
            default="gross",
            choices=("gross", "net"),
        ),
        Column("target_rate", "rate", "Replaces the fund's formula.", low=-0.05, high=0.15),
        Column("target_spread", "rate", "Added to the formula.", default=0.0, low=-0.05, high=0.05),
        Column(
            "last_credited_rate",
            "rate",
            "Net of loadings. Blank: no dynamic surrenders in year 1.",
            low=-0.05,
            high=0.15,
        ),
        _rate("unit_linked_loading", "On unit-linked reserves.", 0.1),
        _rate("premium_loading", "On premiums.", 0.2),
        _rate("switch_loading", "On amounts switched.", 0.1),
        _rate("surrender_penalty", "On amounts surrendered.", 0.05),
        Column("penalty_years", "integer", "Seniority at which it ends.", default=10, low=0),
        _rate("commission_rate", "On all reserves.", 0.1),
        _rate("premium_commission", "On premiums.", 0.2),
        _amount("cost_per_policy", "Yearly; follows inflation."),
        _amount("cost_per_act", "Per death, total surrender or maturity; follows inflation."),
        _rate("cost_on_reserve", "On all reserves.", 0.1),
        _rate("c3s_rate", "Turnover tax, on premiums and on the product's financial income.", 0.01),
        _rate("premium_euro_share", "Share of premiums that goes to euros.", 1, default=1.0),
        Column("premium_growth", "rate", "Of yearly premiums.", default=0.0, low=-1, high=0.2),
        Column(
            "committed_premiums",
            "flag",
            "Whether regular premiums lie within the Solvency II boundary.",
            default=True,
        ),
        _rate("switch_to_unit_linked", "Share of euro reserves switched each year.", 1),
        _rate("switch_to_euro", "Share of unit-linked reserves switched each year.", 1),
        Column(
            "securing_years",
            "integer",
            "Units move to euros in equal steps over these last years before maturity.",
            default=0,
            low=0,
            high=60,
        ),
        _rate("annuity_share", "Share of maturities converted to an annuity.", 1),
        _rate("annuity_rate", "Technical rate of the conversion.", 0.1),
        _rate("annuity_loading", "On the capital converted.", 0.2),
        Column("annuity_table", "text", "For annuities. Blank: `mortality_table`."),
        Column("portfolio", "text", "IFRS 17 portfolio. Blank: the product is its own."),
    ),
    key=("product",),
)

SURRENDER_RATES = Schema(
    "surrender_rates",
    "Yearly structural rates. A row holds until the next one, and the last from then on.",
    (
        Column("table", "text", "Name.", required=True),
        Column("seniority", "integer", "Completed years.", required=True, low=0, high=200),
        Column("total", "rate", "Share of policies that leave.", required=True, low=0, high=1),
        Column(
            "partial", "rate", "Share that the others withdraw.", required=True, low=0, high=0.99
        ),
    ),
    key=("table", "seniority"),
)

MORTALITY_TABLES = Schema(
    "mortality_tables",
    "Life tables, by age or by generation and age. Everyone dies at a table's last age.",
    (
        Column("table", "text", "Name.", required=True),
        SEX,
        Column("generation", "integer", "Year of birth.", low=1800, high=2200),
        Column("age", "integer", "Whole years.", required=True, low=0, high=150),
        Column("lx", "number", "Survivors.", low=0),
        Column("qx", "rate", "Or the probability of dying in the year.", low=0, high=1),
    ),
    key=("table", "sex", "generation", "age"),
    one_of=(("lx", "qx"),),
)

MORTALITY_HISTORY = Schema(
    "mortality_history",
    "Deaths and exposures of a population. Blanks are allowed.",
    (
        SEX,
        Column("year", "integer", "Calendar year.", required=True, low=1700, high=2200),
        Column("age", "integer", "Whole years.", required=True, low=0, high=150),
        Column("deaths", "number", "In the year.", low=0),
        Column("death_rate", "number", "Central rate; may replace `deaths`.", low=0),
        Column("exposure", "number", "Person-years.", low=0),
    ),
    key=("sex", "year", "age"),
)
