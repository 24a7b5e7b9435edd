"""The surfaces that the Risk Adjustment simulates."""

import numpy as np
import pandas as pd

from eurofund.mortality.gaussian_process import GaussianProcess
from eurofund.mortality.history import History
from eurofund.mortality.lee_carter import LeeCarter
from eurofund.mortality.surface import Model, Surface
from eurofund.parameters.ifrs17 import MortalitySettings


def forecast(model: Model, history: History, years: int) -> Surface:
    """Of the years that follow the history."""
    return model.surface(history.years[-1] + np.arange(1, years + 1))


def surfaces(model: GaussianProcess, years: int) -> dict[str, Surface]:
    """By method, on the history of this Gaussian process.

    Only deviations from a surface's own mean are used. The forest scales Lee-Carter's paths and
    their mean alike, so it leaves the deviations as they are, and need not be grown.
    """
    models: dict[str, Model] = {
        "lee_carter": LeeCarter.fit(model.history),
        "gaussian_process": model,
    }
    return {name: forecast(each, model.history, years) for name, each in models.items()}


def mortality_surfaces(
    history: pd.DataFrame, years: int, settings: MortalitySettings | None = None
) -> dict[str, Surface]:
    """From the `mortality_history` input, with no comparison of models: `auto` means `trend`."""
    settings = settings or MortalitySettings()
    latest = History.from_frame(history, settings.ages).window(settings.years)
    variant = "trend" if settings.model == "auto" else settings.model
    return surfaces(GaussianProcess.fit(latest, variant), years)
