"""The Gaussian process against scikit-learn's, and the mortality models on the French history."""

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, DotProduct, WhiteKernel

from benchmarks.common import Measure, example, reference, seconds
from eurofund.mortality.comparison import compare
from eurofund.mortality.gaussian_process import GaussianProcess, Likelihood
from eurofund.mortality.history import History
from eurofund.mortality.variants import VAGUE

VALUES = {"scale": 1.5, "age_length": 2.5, "year_length": 20.0, "noise_0": 0.06}


def features(history, years):
    """The terms of the mean. Two of them are the year and the age, times 0.1."""
    age, year = np.meshgrid(history.ages / 100, (years - history.years[0]) / 100, indexing="ij")
    return np.column_stack([each.ravel() for each in (age**0, year, age, age**2)]) / np.sqrt(VAGUE)


class Lengths(RBF):
    """On the age and the year alone, so that scikit-learn has our four hyperparameters."""

    def __call__(self, X, Y=None, eval_gradient=False):
        cells = [None if each is None else 10 * each[:, [2, 1]] for each in (X, Y)]
        return super().__call__(*cells, eval_gradient)


def against_scikit_learn(history):
    """The first variant, at the same hyperparameters."""
    years, size = (
        history.years[-1] + np.arange(1, 11),
        "{} ages × {} years".format(*history.deaths.shape),
    )
    kernel = (
        ConstantKernel(VALUES["scale"] ** 2)
        * Lengths([VALUES["age_length"], VALUES["year_length"]])
        + DotProduct(0.0, "fixed")
        + WhiteKernel(VALUES["noise_0"] ** 2)
    )
    model, seen = GaussianProcessRegressor(kernel, optimizer=None), history.observed
    cells, rates = features(history, history.years)[seen.ravel()], history.log_rates[seen]

    def theirs():
        return model.fit(cells, rates).predict(features(history, years), return_std=True)

    def ours():
        surface = GaussianProcess(history, "constant_noise", VALUES).surface(years)
        return surface.mean.ravel(), np.sqrt(surface.variance + surface.noise[:, None]).ravel()

    gap = np.abs(np.subtract(ours(), theirs())).max()
    yield Measure("largest gap to scikit-learn, in means and deviations", gap, at_most=1e-6)
    quicker = seconds(theirs) / seconds(ours)
    yield Measure(
        f"fit and forecast on {size}, against scikit-learn", quicker, "times", at_least=10
    )
    likelihood = Likelihood(history, "constant_noise")
    step = seconds(
        lambda: model.log_marginal_likelihood(kernel.theta, eval_gradient=True), repeats=1
    )
    quicker = step / seconds(lambda: likelihood(VALUES))
    yield Measure("likelihood and gradient, against scikit-learn", quicker, "times", at_least=10)


def measures():
    inputs = reference() or example(100)
    history = History.from_frame(inputs.tables["mortality_history"])
    yield from against_scikit_learn(history.window(22))

    figures = compare(history).metrics()
    label = f"{inputs.name} history, {figures['model']}"
    for key in ("rmse", "rmse_lee_carter", "rmse_lee_carter_forest", "coverage"):
        yield Measure(f"{label}: {key}, ten-year hold-out at 50 to 95", 100 * figures[key], "%")
    ratio = figures["rmse"] / figures["rmse_lee_carter"]
    yield Measure(f"{label}: error over Lee-Carter's", ratio, at_most=1)
    gain = figures["life_expectancy_gain"]
    yield Measure(f"{label}: life expectancy gained at 65 in 50 years", gain, "years")
    yield Measure(f"{label}: forecast is plausible", figures["plausible"], at_least=1)
