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
        axes.plot(quotes["expiry"], 1e4 * quotes["model_vol"], color=colour, label=f"{tenor:g}Y")
        axes.plot(quotes["expiry"], 1e4 * quotes["normal_vol"], ".", color=colour)
    axes.set(title="Swaptions, by tenor", xlabel="Expiry", ylabel="Normal volatility, bp")
    axes.legend()


def _draw_equity(axes: Axes, fit: pd.DataFrame) -> None:
    nearest = fit.loc[(fit["moneyness"] - 1).abs().groupby(fit["maturity"]).idxmin()]
    axes.plot(nearest["maturity"], nearest["model_vol"], color=charts.BLUE)
    axes.plot(nearest["maturity"], nearest["implied_vol"], ".", color=charts.BLUE)
    axes.set(title="Equity, at the money", xlabel="Maturity", ylabel="Implied volatility")
    charts.as_percent(axes.yaxis)


def _draw_swaption_smile(axes: Axes, quotes: pd.DataFrame) -> None:
    """At the point nearest to ten into ten years, of those that have several strikes."""
    smiles = quotes[quotes.duplicated(["expiry", "tenor"], keep=False)]
    distance = (smiles["expiry"] - 10).abs() + (smiles["tenor"] - 10).abs()
    expiry, tenor = smiles[["expiry", "tenor"]].to_numpy()[distance.argmin()]
    smile = smiles[(smiles["expiry"] == expiry) & (smiles["tenor"] == tenor)]
    smile = 1e4 * smile.sort_values("strike_spread")
    axes.plot(smile["strike_spread"], smile["model_vol"], color=charts.BLUE)
    axes.plot(smile["strike_spread"], smile["normal_vol"], ".", color=charts.BLUE)
    axes.set(
        title=f"Swaption smile, {expiry:g} into {tenor:g} years",
        xlabel="Strike over the forward rate, bp",
        ylabel="Normal volatility, bp",
    )


def _draw_equity_smiles(axes: Axes, fit: pd.DataFrame) -> None:
    maturities = sorted(fit["maturity"].unique())
    for maturity, colour in zip(
        maturities[:: -(-len(maturities) // 4)], charts.COLOURS, strict=False
    ):
        smile = fit[fit["maturity"] == maturity]
        axes.plot(
            smile["moneyness"], smile["model_vol"], color=colour, label=f"{maturity:.2g} years"
        )
        axes.plot(smile["moneyness"], smile["implied_vol"], ".", color=colour)
    axes.set(title="Equity smiles", xlabel="Strike over forward", ylabel="Implied volatility")
    charts.as_percent(axes.yaxis)
    axes.legend()


def _add_smiles(page: Page, results: Results) -> None:
    swaptions = pd.concat([results.read(f"calibration/{k}_fit") for k in ("swaption", "smile")])
    equity = results.read("calibration/equity_fit")
    drawings = [
        (draw, quotes)
        for draw, quotes, point in (
            (_draw_swaption_smile, swaptions, ["expiry", "tenor"]),
            (_draw_equity_smiles, equity, ["maturity"]),
        )
        if quotes.duplicated(point).any()
    ]
    if drawings:
        figure, panels = charts.panels(len(drawings), height=2.6)
        for axes, (draw, quotes) in zip(panels, drawings, strict=True):
            draw(axes, quotes)
        page.chart(figure, "The smiles. Of the rate models, only ddlmm is fitted to their slope.")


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
    _add_smiles(page, results)
    page.table(_parameter_rows(results.read("calibration/models")))
