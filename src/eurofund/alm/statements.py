"""The yearly accounts as tables that an auditor can follow by hand.

Each statement is a list of lines that add up to its totals; `kernel.records` has the fields.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from eurofund.alm.engine import Projection, Series, Trail


def _balance_sheet(at: Series) -> Series:
    assets = {
        "Bonds": at["bonds_book"],
        "Equity": at["equity_book"],
        "Property": at["property_book"],
        "Provision for lasting depreciation": -at["depreciation_provision"],
        "Cash": at["cash"],
        "Unit-linked assets": at["unit_linked_reserve"],
    }
    liabilities = {
        "Euro reserves": at["euro_reserve"],
        "Annuity reserves": at["annuity_reserve"],
        "Unit-linked reserves": at["unit_linked_reserve"],
        "Profit-sharing reserve": at["profit_sharing_reserve"],
        "Provision for liquidity risk": at["liquidity_risk_provision"],
        "Capitalisation reserve": at["capitalisation_reserve"],
        "Equity capital and subordinated debt": at["own_funds"],
    }
    memo = {
        f"Memo: {name} at market value": at[f"{name}_market"]
        for name in ("bonds", "equity", "property")
    }
    memo["Memo: tax loss carried forward"] = at["tax_loss"]
    return _totalled(assets, "Total assets") | _totalled(liabilities, "Total liabilities") | memo


def _totalled(lines: Series, total: str) -> Series:
    return lines | {total: np.sum(list(lines.values()), axis=0)}


def _income_statement(accounts: Series, flows: Series) -> Series:
    financial = {
        "Coupons and amortisation": accounts["bond_income"],
        "Dividends and rents": accounts["dividends_and_rents"],
        "Interest on cash": accounts["cash_interest"],
        "Realised gains": accounts["realised_gains"],
        "Change in provisions": -accounts["provision_charge"],
        "Investment costs": -accounts["investment_costs"],
    }
    return financial | {
        "Financial income": accounts["financial_income"],
        "Loadings and penalties, euro": flows["loadings"],
        "Loadings and penalties, unit-linked": flows["unit_linked_loadings"],
        "Mortality result on annuities": flows["annuity_result"],
        "Costs": -flows["costs"],
        "Commissions": -flows["commissions"],
        "C3S": -flows["c3s"],
        "Guaranteed interest": -flows["guaranteed_interest"],
        "Profit sharing credited or paid": -flows["profit_sharing"] - accounts["paid_in_cash"],
        "Change in the profit-sharing reserve": accounts["released"] - accounts["set_aside"],
        "Result before tax": accounts["result"],
        "Tax": -accounts["tax"],
        "Tax borne by the capitalisation reserve": accounts["reserve_tax"],
        "Dividend": accounts["dividend"],
        "Memo: bond gains put in the capitalisation reserve": accounts["bond_gains_reserved"],
        "Memo: tax at the horizon": accounts["final_tax"],
        "Memo: paid to shareholders at the horizon": accounts["final_dividend"],
    }


def _profit_sharing(accounts: Series, positions: Series) -> Series:
    return {
        "Mean euro and annuity reserves": accounts["exposure"],
        "Financial income": accounts["financial_income"],
        "Policyholders' share of it (ratio)": accounts["policyholders_share"],
        "Technical balance": accounts["technical_balance"],
        "Guaranteed interest": accounts["gross_interest"],
        "Debit brought forward": positions["profit_sharing_debit"][:, :-1],
        "Legal minimum": accounts["legal_minimum"],
        "Contractual share": accounts["contractual_share"],
        "Allotted to policyholders": accounts["allotted"],
        "Met from the contractual share": accounts["from_contract"],
        "Met from the expiring vintage": accounts["from_expiring_reserve"],
        "Met from the rest of the reserve": accounts["from_reserve"],
        "Met from realised gains": accounts["from_gains"],
        "Met from the insurer's margin": accounts["from_margin"],
        "Met from the legal minimum": accounts["from_legal_minimum"],
        "Not met": accounts["gap"],
        "Cost of the target rate": accounts["target_cost"],
        "Credited above the target": accounts["above_target"],
        "Opening reserve": positions["profit_sharing_reserve"][:, :-1],
        "Set aside": accounts["set_aside"],
        "Released": -accounts["released"],
        "Closing reserve": positions["profit_sharing_reserve"][:, 1:],
    }


def _product_flows(flows: Series) -> Series:
    benefits = {
        "Premiums": -flows["premiums"],
        "Deaths": flows["euro_deaths"] + flows["unit_deaths"],
        "Surrenders": flows["euro_surrenders"] + flows["unit_surrenders"],
        "Maturities": flows["euro_maturities"] + flows["unit_maturities"],
        "Annuities": flows["annuities"],
        "Social levies": flows["levies"],
        "Costs": flows["costs"] + flows["investment_costs"],
        "Commissions": flows["commissions"],
        "C3S": flows["c3s"],
        "Final payments": flows["final_payments"]
        + flows["final_units"]
        + flows["reserve_payments"],
    }
    return _totalled(benefits, "Net outflow") | {
        "Present value": flows["value_best_estimate"],
        "Present value, discretionary part": flows["value_discretionary"],
        "Guaranteed interest": flows["guaranteed_interest"],
        "Profit sharing credited": flows["profit_sharing"],
        "Loadings and penalties": flows["loadings"] + flows["unit_linked_loadings"],
        "Closing euro reserves": flows["euro_reserve"],
        "Closing annuity reserves": flows["annuity_reserve"],
        "Closing unit-linked reserves": flows["unit_linked_reserve"],
        "Mean number of policies": flows["policies"],
        "Credited rate (ratio)": flows["credited"] / np.maximum(flows["base"], 1e-9),
    }


def _statements(trail: Trail, products: pd.Series) -> Iterator[tuple[str, str, Series]]:
    def summed(chosen: np.ndarray) -> Series:
        return {name: by_group[:, :, chosen].sum(axis=2) for name, by_group in trail.flows.items()}

    flows = summed(np.full(len(products), True))
    yield "balance_sheet", "", _balance_sheet(trail.positions)
    yield "income_statement", "", _income_statement(trail.accounts, flows)
    yield "profit_sharing", "", _profit_sharing(trail.accounts, trail.positions)
    yield "flows", "", _product_flows(flows)
    for product in products.unique():
        yield "flows", product, _product_flows(summed((products == product).to_numpy()))


def statements(projection: Projection, names: list[str]) -> pd.DataFrame:
    """`scenario`, `statement`, `product` (empty for the fund), `item`, `year` and `amount`.

    `names` labels the rows of the projection's trail.
    """
    assert projection.trail is not None, "project with a detail"
    last = projection.trail.accounts["result"].shape[1]
    rows = [
        (name, statement, product, item, year, amount + 0.0)
        for statement, product, lines in _statements(projection.trail, projection.groups["product"])
        for item, series in lines.items()
        for name, by_year in zip(names, series.tolist(), strict=True)
        for year, amount in enumerate(by_year, start=last + 1 - len(by_year))
    ]
    return pd.DataFrame(
        rows, columns=["scenario", "statement", "product", "item", "year", "amount"]
    )
