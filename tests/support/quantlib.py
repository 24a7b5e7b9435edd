"""Our curves, swaptions and Gaussian models as QuantLib's: annual legs, and whole years exactly."""

import numpy as np
import QuantLib as ql

from eurofund.market.swaptions import Swaptions

TODAY = ql.Date(15, 1, 2025)
_YEARS = ql.SimpleDayCounter()


def term_structure(curve):
    ql.Settings.instance().evaluationDate = TODAY
    years = range(121)
    dates = [TODAY + ql.Period(year, ql.Years) for year in years]
    prices = curve.discount(years).tolist()
    return ql.YieldTermStructureHandle(ql.DiscountCurve(dates, prices, _YEARS))


def swaption_helpers(structure, quotes, engine):
    """At the money, with errors in normal volatility, up to a factor."""
    year, calendar = ql.Period(1, ql.Years), ql.NullCalendar()
    index = ql.IborIndex(
        "annual", year, 0, ql.EURCurrency(), calendar, ql.Unadjusted, False, _YEARS, structure
    )
    helpers = []
    for quote in quotes.itertuples():
        terms = (ql.Period(int(each), ql.Years) for each in (quote.expiry, quote.tenor))
        vol = ql.QuoteHandle(ql.SimpleQuote(quote.normal_vol))
        error = ql.BlackCalibrationHelper.RelativePriceError
        helper = ql.SwaptionHelper(
            *terms,
            vol,
            index,
            year,
            _YEARS,
            _YEARS,
            structure,
            error,
            ql.nullDouble(),
            1.0,
            ql.Normal,
        )
        helper.setPricingEngine(engine)
        helpers.append(helper)
    return helpers


def model_vols(helpers, curve, quotes):
    """From QuantLib's prices. Its own volatilities would count leap days in the expiry."""
    prices = np.array([helper.modelValue() for helper in helpers])
    return Swaptions.on(curve, quotes).normal_vols(prices / curve.discount(quotes["expiry"]))
