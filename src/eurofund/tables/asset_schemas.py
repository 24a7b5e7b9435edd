"""Schemas of the assets and of the other balance-sheet items."""

from eurofund.tables.schema import Column, Schema

BOND_CLASSES = ("government_bond", "corporate_bond", "covered_bond")
EQUITY_CLASSES = (
    "equity",
    "equity_type2",
    "infrastructure",
    "infrastructure_corporate",
    "strategic_equity",
    "long_term_equity",
)
# From credit quality step 0 to 6; notches and Moody's spellings are synonyms.
RATINGS = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC", "unrated")
_MOODYS = {"aa": "AA", "a": "A", "baa": "BBB", "ba": "BB", "b": "B", "caa": "CCC"}
_RATING_SYNONYMS = (
    *((rating.lower() + notch, rating) for rating in RATINGS[1:7] for notch in "+-"),
    *((name + notch, rating) for name, rating in _MOODYS.items() for notch in "123"),
    *((name, "CCC") for name in ("cc", "c", "ca", "d")),
    *(("baa", "BBB"), ("ba", "BB"), ("caa", "CCC")),
    *((name, "unrated") for name in ("nr", "not_rated", "non_note")),
)
CURRENCIES = (
    *("EUR", "AUD", "BGN", "BRL", "CAD", "CHF", "CLP", "CNY", "COP", "CZK", "DKK", "GBP", "HKD"),
    *("HUF", "IDR", "ILS", "INR", "ISK", "JPY", "KRW", "MAD", "MXN", "MYR", "NOK", "NZD", "PLN"),
    *("RON", "RUB", "SEK", "SGD", "THB", "TRY", "TWD", "USD", "ZAR"),
)

ASSETS = Schema(
    "assets",
    "The general fund's holdings, in euros. Unit-linked assets are not listed.",
    (
        Column("asset_id", "text", "Unique.", required=True, exact=True),
        Column(
            "class",
            "choice",
            "`equity` is listed in the EEA or OECD. A government bond is exempt from spread "
            "risk: list one from outside the EEA as a `corporate_bond`.",
            required=True,
            choices=(*BOND_CLASSES, *EQUITY_CLASSES, "property", "cash", "fund"),
            synonyms=(
                ("actions", "equity"),
                ("action", "equity"),
                ("immobilier", "property"),
                ("tresorerie", "cash"),
            ),
        ),
        Column("market_value", "number", "With accrued interest.", required=True),
        Column("book_value", "number", "With accrued interest, before provisions.", required=True),
        Column("nominal", "number", "Of a bond; of an indexed one, as indexed to date.", low=0),
        Column("coupon_rate", "rate", "Yearly; a floater's margin.", low=-0.05, high=0.25),
        Column(
            "coupon_type",
            "choice",
            "Of a bond.",
            default="fixed",
            choices=("fixed", "floating", "inflation_linked"),
        ),
        Column("maturity_date", "date", "Of a bond."),
        Column(
            "rating",
            "choice",
            "Of a bond or a bank. Notches are ignored.",
            default="unrated",
            choices=RATINGS,
            synonyms=_RATING_SYNONYMS,
        ),
        Column("issuer", "text", "The issuer's group. Blank: the holding stands alone."),
        Column("income_yield", "rate", "Dividends or rents.", default=0.0, low=0, high=0.25),
        Column("currency", "choice", "ISO code.", default="EUR", choices=CURRENCIES),
        Column("parent", "text", "The `asset_id` of the fund that holds this row.", exact=True),
    ),
    key=("asset_id",),
)

BALANCE_SHEET_ITEMS = {
    "profit_sharing_reserve": "by the `year` in which it was set aside",
    "capitalisation_reserve": "",
    "depreciation_provision": "PDD",
    "liquidity_risk_provision": "PRE",
    "profit_sharing_debit": "debit balance of the legal account, brought forward",
    "tax_loss": "carried forward",
    "earned_premiums": "euro business, by `year`",
    "unit_linked_expenses": "of the last year",
    "share_capital": "",
    "foreseeable_dividends": "",
    "subordinated_debt_tier1": "",
    "subordinated_debt": "tier 2",
    "surplus_funds": "the part of the profit-sharing reserve admitted as own funds",
    "other_assets": "not projected; charged as receivables",
    "other_liabilities": "not projected",
}

BALANCE_SHEET = Schema(
    "balance_sheet",
    "An item left out is zero. Accounting equity is the residual.",
    (
        Column("item", "choice", "Name.", required=True, choices=tuple(BALANCE_SHEET_ITEMS)),
        Column("amount", "number", "Euros.", required=True, low=0),
        Column("year", "integer", "Where the item goes by year.", low=1900, high=2200),
    ),
    key=("item", "year"),
    may_be_empty=True,
)
