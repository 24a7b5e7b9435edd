"""The curve, and how well the models fit the quotes."""

import pandas as pd
from matplotlib.axes import Axes

from eurofund.reports import charts
from eurofund.reports.formats import plain
from eurofund.reports.page import Page
from eurofund.reports.results import Results

_LONGEST_SHOWN = 80  # years


def _draw_swaptions(axes: Axes, fit: pd.DataFrame) -> None:
    nearest = fit[fit["strike_spread"].abs() == fit["strike_spread"].abs().min()]
    tenors = sorted(nearest["tenor"].unique())
    for tenor, colour in zip(tenors[:: -(-len(tenors) // 4)], charts.COLOURS, strict=False):
        quotes = nearest[nearest["tenor"] == tenor]
        axes.plot(
            quotes["expiry"], 1e4 * quotes["model_vol"], color=colour, label=f"{tenor:g} years"
        )
        axes.plot(quotes["expiry"], 1e4 * quotes["normal_vol"], ".", color=colour)
    axes.set(title="Swaptions, by tenor", xlabel="Expiry", ylabel="Normal volatility, bp")
    axes.legend()


def _draw_equity(axes: Axes, fit: pd.DataFrame) -> None:
    nearest = fit.loc[(fit["moneyness"] - 1).abs().groupby(fit["maturity"]).idxmin()]
    axes.plot(nearest["maturity"], nearest["model_vol"], color=charts.BLUE)
    axes.plot(nearest["maturity"], nearest["implied_vol"], ".", color=charts.BLUE)
    axes.set(title="Equity, at the money", xlabel="Maturity", ylabel="Implied volatility")
    charts.as_percent(axes.yaxis)


def _parameter_rows(models: dict) -> pd.DataFrame:
    def written(value: object) -> str:
        return ", ".join(map(plain, value)) if isinstance(value, list) else plain(value)

    rows = []
    for name, value in models.items():
        parts = value if isinstance(value, dict) else {"": value}
        rows += [(f"{name} {key}".replace("_", " "), written(each)) for key, each in parts.items()]
    return pd.DataFrame(rows, columns=["Parameter", "Value"])


def add_curve_and_fit(page: Page, results: Results) -> None:
    page.section("Curve and calibration")
    curve, fit = (
        results.read("curve/curve").head(_LONGEST_SHOWN),
        results.read("metrics/calibration"),
    )
    used = "with" if results.parameters.curve.volatility_adjustment else "without"
    page.text(
        f"The fund is valued {used} the volatility adjustment; models are fitted without it. "
        f"The root mean square error of the fit is {fit['swaption_rmse_bp']:.2f} bp on swaptions "
        f"and {100 * fit['equity_rmse']:.2f} points on equity options."
    )
    figure, (left, middle, right) = charts.panels(3)
    left.plot(curve["maturity"], curve["spot"], label="Basic")
    left.plot(curve["maturity"], curve["spot_with_va"], label="With the adjustment")
    left.set(title="Risk-free spot rates", xlabel="Maturity")
    charts.as_percent(left.yaxis)
    left.legend()
    _draw_swaptions(middle, results.read("calibration/swaption_fit"))
    _draw_equity(right, results.read("calibration/equity_fit"))
    page.chart(figure, "The curves, and the fit: dots are quotes, and lines are the models.")
    page.table(_parameter_rows(results.read("calibration/models")))
