"""The curve, against EIOPA's."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eurofund.errors import InputError
from eurofund.market import Curve
from eurofund.market.extrapolation import bootstrap
from eurofund.market.risk_free import build_curves
from eurofund.market.smith_wilson import par_swaps, smith_wilson
from eurofund.parameters.market import CurveSettings

YEARS = [str(year) for year in range(1, 151)]


def _worst_error(published, quotes, **settings):
    chosen = CurveSettings(ultimate_forward_rate=published["ufr_pct"] / 100, **settings)
    rebuilt = build_curves(quotes, chosen)["spot"]
    return 1e4 * np.abs(rebuilt.to_numpy() - published[YEARS].to_numpy(float)).max()


def test_every_published_curve_is_rebuilt_from_its_first_twenty_rates(reference_data):
    curves = pd.read_csv(reference_data / "eiopa/eur_spot_monthly.csv")
    errors = [
        _worst_error(
            row, pd.DataFrame({"maturity": range(1, 21), "spot": row[YEARS[:20]].to_numpy(float)})
        )
        for _, row in curves.iterrows()
    ]
    assert len(errors) == 278 and max(errors) < 1


def test_every_basic_curve_is_rebuilt_from_swap_rates(reference_data):
    curves = pd.read_csv(reference_data / "eiopa/eur_spot_monthly.csv").query("curve == 'no_VA'")
    swaps = pd.read_csv(
        reference_data / "eiopa/eur_implied_par_swaps_monthly.csv", index_col="date"
    )
    errors = []
    for _, row in curves.iterrows():
        rates = swaps.loc[row["date"], YEARS[:20]].to_numpy() / 100
        quotes = pd.DataFrame({"maturity": range(1, 21), "swap_rate": rates})
        errors.append(_worst_error(row, quotes, credit_risk_adjustment=row["cra_bp"] / 1e4))
    assert len(errors) == 139 and max(errors) < 0.1


@given(level=st.floats(-0.01, 0.06), slope=st.floats(-0.01, 0.01))
def test_both_methods_reprice_their_swaps(level, slope):
    maturities = np.array([1.0, 2, 5, 10, 15, 20])
    swaps = par_swaps(maturities, level + slope * np.log(maturities) / 3)
    for curve in (bootstrap(swaps), smith_wilson(swaps, 0.033, alpha=0.3)):
        assert curve.discount(swaps.dates) @ swaps.flows == pytest.approx(1, abs=1e-10)


def test_forwards_reach_the_ultimate_rate_at_sixty_years():
    curve = smith_wilson(par_swaps(np.array([1.0, 10, 20]), np.full(3, 0.01)), 0.033)
    assert curve.discount(60) / curve.discount(61) - 1 == pytest.approx(0.033, abs=1.05e-4)


def test_a_forward_curve_prices_later_flows():
    curve = Curve(np.linspace(0.01, 0.04, 30))
    assert curve.forward(7).discount(50) == pytest.approx(curve.discount(57) / curve.discount(7))


def test_a_column_with_a_gap_is_refused():
    quotes = pd.DataFrame({"maturity": [1, 2], "spot": [0.01, 0.02], "spot_with_va": [0.01, None]})
    with pytest.raises(InputError, match="Fill the whole column"):
        build_curves(quotes)
