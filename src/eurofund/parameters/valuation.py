"""Settings of the valuation."""

from typing import Annotated, Literal

from pydantic import Field

from eurofund.parameters.section import Section

Mode = Literal["full", "flexing", "liabilities_only"]
Boundary = Literal["solvency2", "ifrs17"]


class ValuationSettings(Section):
    mode: Mode = Field("full", description="How assets and liabilities interact.")
    control_variates: bool = Field(True, description="Use investment gains to cut the noise.")
    contract_boundary: Boundary = Field("solvency2", description="Which future premiums count.")
    audit_scenarios: tuple[Annotated[int, Field(ge=1)], ...] = Field(
        (1,), description="Scenarios whose accounts go into the workbook, counted from 1."
    )
    sensitivities: bool = Field(
        True, description="Also value the sensitivities and split the time value by risk factor."
    )
