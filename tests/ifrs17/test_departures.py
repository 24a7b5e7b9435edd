"""Shares by strand against the engine's own shocks, on the example, which has every mechanism."""

import numpy as np
import pytest
from support import example

from eurofund.alm import project
from eurofund.alm.runner import Experience
from eurofund.errors import InputError
from eurofund.ifrs17 import departures
from eurofund.ifrs17.strands import Strands

YEARS = 30


@pytest.fixture(scope="module")
def strands(grouped):
    return Strands.of(grouped.book, YEARS)


@pytest.fixture(scope="module")
def change(grouped, strands, scenarios):
    split, central = grouped.replace(book=strands.book), scenarios.central()
    base = project(split, central).best_estimate[0]

    def of(fund=split, experience=None):
        return project(fund, central, experience=experience).best_estimate[0] - base

    return of


def test_strands_have_the_value_of_the_policies(grouped, strands, scenarios):
    table = scenarios.take(slice(64))
    pooled = example.fund(example.tables(400), boundary="ifrs17")
    ours = project(grouped.replace(book=strands.book), table).by_group["best_estimate"]
    np.testing.assert_allclose(ours, project(pooled, table).by_group["best_estimate"], rtol=1e-9)


def test_a_pooled_book_is_refused(fund):
    with pytest.raises(InputError, match="grouped_book"):
        Strands.of(fund.book, YEARS)


@pytest.mark.parametrize("factor", [0.8, 1.15])
def test_a_factor_on_deaths_costs_what_the_shock_costs(grouped, strands, change, factor):
    none = np.zeros((YEARS, len(strands.maturity), 1))
    factors = np.full((1, YEARS, 1), factor)
    deaths = departures.with_death_factors(strands, np.zeros(1, int), factors, none)
    shocked = grouped.replace(book=grouped.book.with_lines(mortality_factor=factor))
    ours = change(experience=departures.by_path(deaths, none, None))
    assert ours == pytest.approx(change(shocked), rel=0.03)


def test_a_surface_moves_the_ages_that_it_names(strands):
    ages, none = np.arange(111), np.zeros((YEARS, len(strands.maturity), 1))
    factors = np.ones((111, YEARS, 1))
    factors[70, 3] = 2.0
    deaths = departures.with_death_factors(strands, ages, factors, none)[:, :, 0]
    cells = strands.book.cells
    aged_67 = (strands.book.lives["age"].to_numpy()[cells.life] == 67) & (strands.weights > 0)
    assert np.abs(deaths[:3]).max() < 1e-12
    assert set(np.flatnonzero(deaths[3] > 1e-12)) == set(cells.line[aged_67])


def test_a_factor_on_surrenders_costs_what_the_shock_costs(grouped, strands, change):
    none = np.zeros((YEARS, len(strands.maturity), 1))
    surrenders = departures.with_surrender_factors(strands, np.full((YEARS, 1), 1.3), none)
    shocked = grouped.replace(book=grouped.book.with_lines(surrender_factor=1.3))
    ours = change(experience=departures.by_path(none, surrenders, None))
    assert ours == pytest.approx(change(shocked), rel=0.05)


def test_a_factor_on_costs_costs_what_the_shock_costs(grouped, strands, change):
    none = np.zeros((YEARS, len(strands.maturity), 1))
    ours = change(experience=departures.by_path(none, none, np.full((YEARS, 1), 1.1)))
    assert ours == pytest.approx(change(grouped.with_costs_scaled(1.1)), rel=1e-6)


def test_a_repeated_path_is_the_same_as_its_copies(grouped, strands, scenarios):
    random, table = np.random.default_rng(0), scenarios.take(slice(70))
    shares = random.normal(0, 0.02, (2, YEARS, len(strands.maturity), 3))
    paths = departures.by_path(*shares, random.uniform(0.9, 1.1, (YEARS, 3)))
    repeated = departures.repeated(paths, 1, len(table))
    copies = Experience(repeated.deaths.copy(), repeated.surrenders.copy(), repeated.cost_factors)
    fund = grouped.replace(book=strands.book)
    values = [
        project(fund, table, experience=each).best_estimate for each in (repeated, copies, None)
    ]
    np.testing.assert_array_equal(values[0], values[1])
    assert (values[0] != values[2]).all()
