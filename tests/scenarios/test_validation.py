import dataclasses
import itertools

import numpy as np
import pytest
from support import markets

from eurofund.errors import InputError
from eurofund.parameters.market import Correlations
from eurofund.scenarios.models import EQUITY_MODELS, RATE_MODELS
from eurofund.scenarios.validation import enforce, validate

PAIRINGS = list(itertools.product(RATE_MODELS, EQUITY_MODELS))
YEARS = np.arange(31)


@pytest.mark.parametrize("pairing", PAIRINGS)
def test_every_pairing_passes_on_the_example(pairing):
    fit = markets.fitted(*pairing)
    assert markets.failures(markets.drawn(fit, count=512, horizon=30), fit).empty


@pytest.mark.parametrize("year", [2025, 2023])
@pytest.mark.parametrize("pairing", PAIRINGS)
def test_every_pairing_passes_on_real_quotes(reference_data, pairing, year):
    fit = markets.fitted(*pairing, reference_data, year)
    table = markets.drawn(fit, markets.market(reference_data, year)["curve"], count=1024)
    assert markets.failures(table, fit).empty


@pytest.mark.parametrize(
    ("sampling", "count"), [("plain", 200), ("antithetic", 200), ("sobol", 64)]
)
def test_a_sound_table_does_not_fail_by_chance(sampling, count):
    fit = markets.fitted()
    for seed in range(12):
        table = markets.drawn(fit, seed=seed, count=count, horizon=20, sampling=sampling)
        assert markets.failures(table, fit).empty


def with_models(fit, **changes):
    models = dataclasses.replace(fit.models, **changes)
    return markets.drawn(dataclasses.replace(fit, models=models), count=2048, horizon=30)


def a_year_late(series):
    return np.concatenate([series[:, :1], series[:, :-1]], axis=1)


FAULTS = {
    "equity drifts by 0.5% a year": (
        lambda fit, t: dataclasses.replace(t, equity=t.equity * 1.005**YEARS),
        "equity",
    ),
    "deflators drift by 5 bp a year": (
        lambda fit, t: dataclasses.replace(t, deflator=t.deflator * 0.9995**YEARS),
        "deflator",
    ),
    "another curve": (
        lambda fit, t: dataclasses.replace(t.rebased(t.curve.shifted(0.0005)), curve=t.curve),
        "1-year bond",
    ),
    "rate volatility 20% low": (
        lambda fit, t: with_models(fit, rates=fit.models.rates.scaled(0.8)),
        "all swaptions",
    ),
    "equity volatility 20% high": (
        lambda fit, t: with_models(fit, equity=fit.models.equity.scaled(1.2)),
        "all equity options",
    ),
    "deflators a year late": (
        lambda fit, t: dataclasses.replace(t, deflator=a_year_late(t.deflator)),
        "deflator",
    ),
    "equity a year late": (
        lambda fit, t: dataclasses.replace(t, equity=a_year_late(t.equity)),
        "equity",
    ),
    "prices a year late": (
        lambda fit, t: dataclasses.replace(t, zc=a_year_late(t.zc)),
        "swaption into 10 years",
    ),
    "a wrong correlation": (
        lambda fit, t: with_models(fit, equity_property=0.3),
        "equity and property",
    ),
}


@pytest.fixture(scope="module")
def sound():
    return with_models(markets.fitted())


@pytest.mark.parametrize("imported", [False, True])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_broken_table_fails(sound, fault, imported):
    fit, (damage, subject) = markets.fitted(), FAULTS[fault]
    stated = Correlations(equity_property=fit.models.equity_property)
    failed = markets.failures(damage(fit, sound), fit, imported=imported, stated=stated)
    assert subject in set(failed["subject"])


def test_another_models_table_passes_as_an_import():
    table = markets.drawn(markets.fitted("ddlmm", "heston"), count=2048, horizon=30)
    assert markets.failures(table, markets.fitted(), imported=True).empty


def test_a_failure_stops_or_warns_as_asked(sound, caplog):
    fit = markets.fitted()
    broken = dataclasses.replace(sound, equity=sound.equity * 1.02**YEARS)
    tests = validate(broken, fit.swaptions, fit.equity_options)
    with pytest.raises(InputError, match=r"(?s)theirs\.csv.*test of equity.*on_failed_test"):
        enforce(tests, "theirs.csv", "stop")
    enforce(tests, "theirs.csv", "warn")
    assert "scenario tests fail" in caplog.text
