import numpy as np
import pytest
from scipy.stats import multivariate_normal
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, DotProduct

from eurofund.errors import InputError
from eurofund.mortality.gaussian_process import VARIANTS, GaussianProcess, Likelihood
from eurofund.mortality.history import History
from eurofund.mortality.scores import scores
from eurofund.mortality.variants import VAGUE, Trend
from eurofund.tables import read_table

VALUES = {"scale": 0.3, "age_length": 6.0, "year_length": 9.0, "noise_0": 0.03}


def with_gaps(history):
    cells = np.random.default_rng(0).random(history.deaths.shape) > 0.1
    cells[20:, -3:] = False
    return history.only(cells)


class OnTerms(DotProduct):
    """scikit-learn's linear kernel, on the terms of the mean."""

    def __call__(self, X, Y=None, eval_gradient=False):
        terms = [None if each is None else self.terms(each) for each in (X, Y)]
        return super().__call__(*terms, eval_gradient)

    @staticmethod
    def terms(cells):
        age, year = cells.T / 100
        return np.column_stack([age**0, year, age, age**2]) / np.sqrt(VAGUE)


def cells_of(history, years):
    return np.stack(np.meshgrid(history.ages, years - history.years[0], indexing="ij"), axis=-1)


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("variant", ["constant_noise", "scaled_noise"])
def test_agrees_with_scikit_learn(history, variant, gaps):
    history = with_gaps(history.window(12)) if gaps else history.window(12)
    values = VALUES | ({"noise_0": 2.0} if variant == "scaled_noise" else {})
    years, seen = history.years[-1] + np.arange(-2, 4), history.observed
    ours = GaussianProcess(history, variant, values)
    surface = ours.surface(years)
    shape = history.sampling_variance() if variant == "scaled_noise" else np.ones(len(history.ages))
    noise = values["noise_0"] ** 2 * shape
    kernel = ConstantKernel(0.3**2) * RBF([6.0, 9.0]) + OnTerms(0.0, "fixed")
    theirs = GaussianProcessRegressor(kernel, alpha=noise[np.nonzero(seen)[0]], optimizer=None)
    theirs.fit(cells_of(history, history.years)[seen], history.log_rates[seen])
    mean, covariance = theirs.predict(cells_of(history, years).reshape(-1, 2), return_cov=True)

    np.testing.assert_allclose(surface.mean.ravel(), mean, atol=1e-6)
    np.testing.assert_allclose(surface.variance.ravel(), np.diag(covariance), atol=1e-9)
    observed = covariance + np.diag(np.repeat(noise, len(years)))
    np.testing.assert_allclose(surface.covariance(surface.mean < 1), observed, atol=1e-9)
    likelihood, gradient = theirs.log_marginal_likelihood(theirs.kernel_.theta, eval_gradient=True)
    assert ours.log_likelihood == pytest.approx(likelihood, abs=1e-4)
    slopes = Likelihood(history, variant)(values)[1][:3]
    np.testing.assert_allclose(slopes, gradient * [2, 1, 1], rtol=1e-3)


def test_trend_agrees_with_the_dense_formulas(history):
    history = with_gaps(history.window(10))
    form, years = Trend(history), np.arange(history.years[0], history.years[-1] + 4)
    values, last = form.starts()[0], years[-1]
    terms = form.terms(years, last).reshape(-1, len(history.ages) * len(years))
    whole = np.kron(form.by_age(values), form.by_year(values, years, years))
    whole += terms.T @ np.linalg.solve(form.precision(values, last), terms)
    seen = np.pad(history.observed, ((0, 0), (0, 3))).ravel()
    data = whole[np.ix_(seen, seen)] + np.diag(np.repeat(form.noise(values), len(years))[seen])
    gains, rates = np.linalg.solve(data, whole[seen]), history.log_rates[history.observed]

    model = GaussianProcess(history, "trend", values)
    surface = model.surface(years)
    np.testing.assert_allclose(surface.mean.ravel(), rates @ gains, atol=1e-7)
    np.testing.assert_allclose(
        surface.variance.ravel(), np.diag(whole - whole[seen].T @ gains), atol=1e-9
    )
    assert model.log_likelihood == pytest.approx(multivariate_normal(cov=data).logpdf(rates))


@pytest.mark.parametrize("variant", VARIANTS)
def test_gradient_matches_differences_and_the_fit_is_a_peak(history, variant):
    history = with_gaps(history.window(10))
    likelihood = Likelihood(history, variant)
    start = likelihood.variant.starts()[0]

    def moved(values, name, step):
        return likelihood(values | {name: values[name] * np.exp(step)})[0]

    differences = [(moved(start, k, 1e-4) - moved(start, k, -1e-4)) / 2e-4 for k in start]
    np.testing.assert_allclose(likelihood(start)[1], differences, rtol=1e-3, atol=0.02)
    fitted = GaussianProcess.fit(history, variant)
    nearby = [moved(fitted.hyperparameters, k, step) for k in start for step in (-0.05, 0.05)]
    assert fitted.log_likelihood > likelihood(start)[0]
    assert fitted.log_likelihood > max(nearby) - 0.1


def test_simulated_surfaces_have_mean_one_and_the_models_covariance(history):
    history = history.window(12)
    model = GaussianProcess(history, "trend", Trend(history).starts()[0])
    surface = model.surface(history.years[-1] + np.array([1, 10, 40]))
    paths = surface.deviations(20_000, np.random.default_rng(1))
    np.testing.assert_allclose(paths.mean(axis=2), 1, atol=0.005)
    cells = np.outer(history.ages % 10 == 0, [True] * 3)
    expected = surface.covariance(cells) - np.diag(surface.noise[np.nonzero(cells)[0]])
    scale = np.sqrt(np.outer(np.diag(expected), np.diag(expected)))
    np.testing.assert_allclose(np.cov(np.log(paths[cells])) / scale, expected / scale, atol=0.04)


def test_an_unknown_variant_is_refused(history):
    with pytest.raises(InputError, match="constant_noise"):
        GaussianProcess.fit(history, "spline")


def test_first_variant_gives_the_papers_figures(reference_data):
    """Nexialog (2021), tables 5 to 7: France, 1995 to 2016, in sample."""
    table = read_table(
        reference_data / "closing_2025-01-31/mortality_history.csv", "mortality_history"
    )
    history = History.from_frame(table).window(22)
    model = GaussianProcess.fit(history, "constant_noise")
    found = scores(model.surface(history.years), history)
    assert model.hyperparameters["noise_0"] == pytest.approx(0.063, abs=0.002)
    assert found["coverage"] == pytest.approx(0.95, abs=0.01)
    assert found["chi_square"] == pytest.approx(2217.87, rel=0.02)
    assert found["chi_square_limit"] == pytest.approx(2558.08, abs=0.01)
