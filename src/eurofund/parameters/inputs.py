"""Where the input tables are, and how to read them."""

from pydantic import Field

from eurofund.parameters.section import Section


class Formats(Section):
    pass


class InputSettings(Section):
    curve: str = Field("data/inputs/curve.csv", description="The risk-free curve.")
    swaptions: str = Field("data/inputs/swaptions.csv", description="Swaption volatilities.")
    equity_options: str = Field(
        "data/inputs/equity_options.csv", description="Equity implied volatilities."
    )
    history: str = Field("data/inputs/history.csv", description="Past values of market indices.")
    policies: str = Field("data/inputs/policies.csv", description="The policies in force.")
    products: str = Field("data/inputs/products.csv", description="Each product's terms and costs.")
    assets: str = Field("data/inputs/assets.csv", description="The general fund's holdings.")
    balance_sheet: str = Field(
        "data/inputs/balance_sheet.csv", description="Reserves and other accounting items."
    )
    surrender_rates: str = Field(
        "data/inputs/surrender_rates.csv", description="Structural surrenders by seniority."
    )
    mortality_tables: str = Field("data/inputs/mortality_tables.csv", description="Life tables.")
    mortality_history: str | None = Field(
        "data/inputs/mortality_history.csv", description="Past deaths and exposures."
    )
    scenarios: str | None = Field(
        None, description="A ready-made scenario table, which replaces the generator."
    )
    inception: str | None = Field(None, description="IFRS 17 groups at their inception.")
    training_results: str | None = Field(
        None, description="Another model's results on `scenarios`, to fit proxies to."
    )
    monitoring: str | None = Field(None, description="Market indices since the closing.")
    columns: dict[str, dict[str, str]] = Field(
        {}, description="Your column names by table, as in `policies: {DATE_NAI: birth_date}`."
    )
    formats: Formats = Formats()
