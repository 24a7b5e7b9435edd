"""The fund's book balance sheet at the valuation date."""

from eurofund.alm.fund import Fund
from eurofund.alm.layout.liabilities import lay_out
from eurofund.alm.layout.opening import Opening


def opening_position(fund: Fund) -> dict[str, float]:
    """Under the field names of `kernel.records.POSITION`."""
    position = Opening(fund, lay_out(fund.book, 1, (), fund.boundary)).position
    return {name: float(amount) for name, amount in position.items()}
