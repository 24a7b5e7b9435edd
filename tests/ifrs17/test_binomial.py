"""Simulated exits against each policy's law, worked out without the engine."""

import numpy as np
import pytest
from scipy.special import ndtri
from support import tiny

from eurofund.ifrs17 import measures
from eurofund.ifrs17.stochastic import Simulation
from eurofund.ifrs17.strands import Strands
from eurofund.mortality.surface import Surface
from eurofund.parameters.ifrs17 import RiskAdjustmentSettings

RATE, YEARS, SURRENDERS, COST, PENALTY = 0.03, 8, 0.06, 20.0, 0.04
PRODUCT = {"cost_per_policy": COST, "surrender_penalty": PENALTY, "penalty_years": 3}
TABLE = tiny.flat(RATE, YEARS)
MID_YEAR = (1 + RATE) ** -(np.arange(YEARS) + 0.5)


def gompertz(age):
    return np.minimum(0.01 * np.exp(0.1 * (age - 60)), 0.9)


def outcomes(policy, start=0, q=gompertz):
    """One policy's possible present values, and their probabilities from the year `start`."""
    size, term = policy["euro_reserve"] / policy.get("count", 1), policy.get("term", YEARS)
    values, chances, present = [], [], 1.0
    for year in range(start, term):
        costs = COST * (MID_YEAR[:year].sum() + MID_YEAR[year] / 2)
        dying = q(policy["age"] + year)
        values += [size * MID_YEAR[year] * (1 - cut) + costs for cut in (0, PENALTY * (year < 3))]
        chances += [present * dying, present * (1 - dying) * SURRENDERS]
        present *= (1 - dying) * (1 - SURRENDERS)
    values.append(size * (1 + RATE) ** -term + COST * MID_YEAR[:term].sum())
    return np.array(values), np.array([*chances, present])


def moments(values, chances):
    return np.array([chances @ values, chances @ values**2 - (chances @ values) ** 2])


def book(rows, **more):
    """Unequal sizes and ages; a third of the policies mature early."""
    random = np.random.default_rng(0)
    sizes, ages = random.lognormal(8.5, 0.7, rows), random.integers(40, 95, rows)
    early = {"term": 5, "maturity_date": tiny.in_years(5)}
    return [
        {"euro_reserve": size * more.get("count", 1), "age": age}
        | more
        | (early if at % 3 == 0 else {})
        for at, (size, age) in enumerate(zip(sizes, ages, strict=True))
    ]


def simulation(fund, *, pooled=True, start=0, surfaces=None, **settings):
    strands = Strands.of(fund.book, YEARS, pooled=pooled)
    return Simulation(fund, strands, surfaces or {}, RiskAdjustmentSettings(**settings), 1, start)


def simulate(fund, paths=2048, method="binomial", **options):
    return simulation(fund, **options).values([method], [TABLE], paths)[0, 0].sum(axis=1)


@pytest.fixture
def fund_of(plain_fund):
    def make(policies):
        rows = [{k: v for k, v in each.items() if k != "term"} for each in policies]
        return plain_fund(rows, PRODUCT, gompertz, SURRENDERS)

    return make


def test_one_policy_takes_its_own_values_with_their_chances(fund_of):
    policy = {"euro_reserve": 5000.0, "age": 80}
    values, chances = outcomes(policy)
    paths = simulate(fund_of([policy]))
    assert np.abs(paths[:, None] - values).min(axis=1).max() < 1e-3
    for limit in values + 1e-3:
        assert (paths < limit).mean() == pytest.approx(chances[values < limit].sum(), abs=0.03)


@pytest.mark.parametrize(
    ("policies", "options"),
    [
        (book(400), {}),
        (book(400), {"pooled": False}),
        (book(60, count=25), {}),
        (book(60, count=10_000), {"lives": 3000}),
        (book(3000), {"lives": 600}),
    ],
    ids=["pooled", "not pooled", "model points", "large model points", "sampled"],
)
def test_figure_matches_the_closed_form_on_unequal_policies(fund_of, policies, options):
    mean, variance = sum(each.get("count", 1) * moments(*outcomes(each)) for each in policies)
    paths, deviation = simulate(fund_of(policies), 4096, **options), np.sqrt(variance)
    assert paths.mean() == pytest.approx(mean, abs=0.05 * deviation)
    assert paths.std() == pytest.approx(deviation, rel=0.04)
    figure = measures.adjustment(paths, 0.9, "value_at_risk")
    assert figure == pytest.approx(ndtri(0.9) * deviation, rel=0.06)


def test_a_fractional_age_is_a_mixture_of_two(fund_of):
    young, old = (outcomes({"euro_reserve": 5000.0, "age": age}) for age in (90, 91))
    mean, variance = 200 * moments(young[0], 0.25 * young[1] + 0.75 * old[1])
    paths = simulate(fund_of([{"euro_reserve": 1e6, "count": 200, "age": 90.75}]))
    assert paths.mean() == pytest.approx(mean, abs=0.07 * np.sqrt(variance))
    assert paths.var() == pytest.approx(variance, rel=0.1)


def test_run_off_is_the_spread_of_the_policies_expected_to_be_left(fund_of):
    policies = book(300)
    ratios = simulation(fund_of(policies)).run_off(TABLE)[:, 0]

    def deviation(start):
        variance = 0.0
        for policy in policies:
            if policy.get("term", YEARS) > start:
                left = outcomes(policy)[1][2 * start :].sum()
                variance += left * moments(*outcomes(policy, start))[1]
        return np.sqrt(variance) * (1 + RATE) ** start

    for start in (0, 2, 5):
        assert ratios[start] == pytest.approx(deviation(start) / deviation(0), rel=0.15)


def annuity_moments(age, start=0):
    """Of one euro a year from the year `start`, with its reserve at the horizon."""
    later = np.cumprod(np.r_[1.0, 1 - gompertz(np.arange(age + YEARS, 120)), 0.0])
    reserve = ((later[:-1] + later[1:]) / 2).sum()
    alive = np.cumprod(np.r_[1.0, 1 - gompertz(age + np.arange(start, YEARS))])
    paid = np.cumsum(MID_YEAR[start:])
    values = np.r_[paid - MID_YEAR[start:] / 2, paid[-1] + reserve * (1 + RATE) ** -YEARS]
    return moments(values, np.r_[-np.diff(alive), alive[-1]])


def test_annuities_in_payment(plain_fund):
    amounts = np.random.default_rng(0).lognormal(7, 0.8, 100)
    rows = [{"euro_reserve": 0.0, "annuity_amount": each, "age": 80} for each in amounts]
    paths = simulate(plain_fund(rows, q=gompertz))
    assert paths.var() == pytest.approx(amounts @ amounts * annuity_moments(80)[1], rel=0.1)


def test_annuities_bought_at_maturity(plain_fund):
    sizes = np.random.default_rng(0).lognormal(9, 0.8, 100)
    rows = [{"euro_reserve": each, "age": 80, "maturity_date": tiny.in_years(2)} for each in sizes]
    paths = simulate(plain_fund(rows, {"annuity_share": 1.0}, gompertz))
    alive = np.cumprod(np.r_[1.0, 1 - gompertz(np.arange(82, 120)), 0.0])
    mean, variance = annuity_moments(80, 2) / ((alive[:-1] + alive[1:]) / 2).sum() ** np.array(
        [1, 2]
    )
    first, second = gompertz(np.array([80, 81]))
    chances = np.array([first, (1 - first) * second, (1 - first) * (1 - second)])
    per_euro = moments(np.r_[MID_YEAR[:2], mean], chances)[1] + chances[2] * variance
    assert paths.var() == pytest.approx(sizes @ sizes * per_euro, rel=0.1)


def test_without_binomial_deaths_a_still_surface_leaves_the_surrenders(fund_of):
    policy = {"euro_reserve": 5000.0, "age": 90}
    ones, years = np.ones((1, 1)), np.arange(YEARS)
    empty = np.zeros((1, YEARS, YEARS)), np.zeros((0, 1, YEARS))
    still = {
        "lee_carter": Surface(np.array([60]), years, np.zeros((1, YEARS)), ones, *empty, ones[0])
    }
    fund = fund_of([policy | {"euro_reserve": 5e5, "count": 100}])
    both = simulate(fund, 256, "lee_carter", surfaces=still)
    np.testing.assert_allclose(both, simulate(fund, 256), rtol=1e-9)

    values = outcomes(policy)[0]
    alive = np.cumprod(np.r_[1.0, 1 - gompertz(90 + years)])
    on_death = np.cumsum(-np.diff(alive) * values[:-1:2])
    given = np.r_[on_death + alive[1:] * values[1::2], on_death[-1] + alive[-1] * values[-1]]
    chances = np.r_[SURRENDERS * (1 - SURRENDERS) ** years, (1 - SURRENDERS) ** YEARS]
    alone = simulate(fund, 2048, "lee_carter", surfaces=still, binomial_deaths=False)
    assert alone.var() == pytest.approx(100 * moments(given, chances)[1], rel=0.1)
