import datetime as dt

import numpy as np
import pandas as pd
import pytest
from support.tiny import DATE, bond, holding

from eurofund.errors import InputError
from eurofund.portfolio import build_assets, build_balance_sheet


def assets(*rows):
    return build_assets(pd.DataFrame([{"asset_id": f"A{n}"} | r for n, r in enumerate(rows)]), DATE)


def sheet(*rows, date=DATE):
    return build_balance_sheet(pd.DataFrame(rows, columns=["item", "amount", "year"]), date)


def test_flows_between_year_ends_keep_their_amount_and_duration():
    flows = assets(bond(100, 0, 0.04) | {"maturity_date": "2028-04-01"}).flows[0]
    dates, amounts = np.array([0.25, 1.25, 2.25]), np.array([4, 4, 104])
    assert flows.sum() == pytest.approx(amounts.sum())
    assert flows @ np.arange(len(flows)) == pytest.approx(dates @ amounts, rel=2e-3)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (bond(100, -1), "not after the valuation date"),
        (holding("corporate_bond", 100), "not allowed for a bond"),
        (bond(100, 5, nominal=100_000), "out of all proportion"),
        (holding("equity", -1), "only cash may be"),
        (holding("equity", 1, parent="nowhere"), "not a row of class fund"),
        (holding("art", 1), "government_bond"),
        (bond(100, 5, rating="good"), "BBB"),
        (holding("equity", 1, currency="francs"), "USD"),
    ],
)
def test_a_holding_that_cannot_be_valued_is_an_error(row, message):
    with pytest.raises(InputError, match=message):
        assets(row)


def test_a_fund_keeps_its_own_values_and_one_with_no_holdings_is_type_2(caplog):
    held = assets(
        holding("fund", 200, 100),
        holding("equity", 1, parent="A0"),
        holding("property", 3, parent="A0"),
        holding("fund", 50),
    )
    assert held.column("class").tolist() == ["equity", "property", "equity_type2"]
    assert (held.market_value.tolist(), held.book_value.tolist()) == ([50, 150, 50], [25, 75, 50])
    assert "count as type 2 equity" in caplog.text


@pytest.mark.parametrize(("date", "slot"), [(DATE, 2), (dt.date(2025, 1, 31), 3)])
def test_a_vintage_expires_eight_financial_years_on(date, slot):
    vintages = sheet(("profit_sharing_reserve", 10, 2020), date=date).profit_sharing_reserve
    assert np.flatnonzero(vintages).tolist() == [slot]


def test_no_part_of_the_reserve_is_lost(caplog):
    rows = [("profit_sharing_reserve", 80, None), ("profit_sharing_reserve", 5, 2001)]
    assert sheet(*rows).profit_sharing_reserve == (15, *[10] * 7)
    assert "over 8 years old" in caplog.text and "spread evenly" in caplog.text


def test_an_item_given_for_two_years_is_not_added_up():
    with pytest.raises(InputError, match="appears twice"):
        sheet(("capitalisation_reserve", 10, 2024), ("capitalisation_reserve", 11, 2025))
