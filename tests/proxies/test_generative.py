import functools

import numpy as np
import pytest
import torch
from support import example, tiny

from eurofund.alm import project
from eurofund.errors import InputError
from eurofund.proxies import GenerativeProxy, OutsideTrainingWarning, closing_data, load_proxy
from eurofund.proxies.conditions import CONDITIONS, column, estimate, guarantees
from eurofund.proxies.distributions import compared
from eurofund.proxies.generative import FAMILIES
from eurofund.proxies.links import Design, Examples, Generator, gradient_penalty, train
from eurofund.proxies.recurrent import repeatable

pytestmark = pytest.mark.filterwarnings("ignore::eurofund.proxies.OutsideTrainingWarning")
every_family = pytest.mark.parametrize("family", FAMILIES)

SHARE = 0.85


@functools.cache
def shared_fund():
    """A thousand euros in shares, which credits 85% of each year's gain."""
    return tiny.fund(product={"profit_share": SHARE}, assets=[tiny.holding("equity", 1000.0)])


def drawn(seed):
    return example.scenarios(512, 3, seed, sampling="plain")


def closed_form(table):
    gains = np.maximum(table.equity[:, 1:] / table.equity[:, :-1] - 1, 0)
    return np.cumprod(1 + SHARE * gains, axis=1)


@functools.cache
def fitted(family, seed=1, steps=320):
    proxy = GenerativeProxy(family, steps, width=16, rate=0.02, seed=seed)
    return proxy.fit(*closing_data(shared_fund(), drawn(1)))


def test_what_is_learnt_agrees_with_the_closed_form():
    table = drawn(2)
    conditions, results, accounts = closing_data(shared_fund(), table)
    flexing, deflator = closed_form(table), table.deflator[:, -1]
    np.testing.assert_allclose(accounts[:, 1:, 1], flexing, rtol=1e-3)
    np.testing.assert_allclose(results[:, 0], 1000 * deflator * (flexing[:, -1] - 1), atol=1e-6)
    np.testing.assert_allclose(guarantees(conditions), 1000 * deflator, rtol=1e-5)


def test_the_conditions_need_no_profit_sharing_run(fund, table):
    """Rules that only a full run applies leave them as they are."""
    sharing = fund.settings.profit_sharing.model_copy(update={"levers": ("contractual",)})
    rules = {"profit_sharing": sharing, "dynamic_surrenders": "maximum"}
    other = fund.replace(settings=fund.settings.model_copy(update=rules))
    one, two = closing_data(fund, table), closing_data(other, table)
    np.testing.assert_array_equal(one.conditions, two.conditions)
    assert abs(one.results[:, 0].mean() / two.results[:, 0].mean() - 1) > 1e-3


def test_the_deterministic_flows_have_a_known_mean(fund, table):
    conditions = closing_data(fund, table).conditions
    steady = example.fund(dynamic_surrenders="none")
    known = project(steady, table.central(), mode="liabilities_only").best_estimate[0]
    assert estimate(conditions, guarantees(conditions)) == pytest.approx(known, rel=1e-6)
    central = closing_data(fund, table.central()).conditions
    assert guarantees(central) == pytest.approx(known, rel=1e-6)
    assert guarantees(conditions).mean() == pytest.approx(known, rel=5e-3)


@every_family
def test_each_model_learns_a_known_function(family):
    table, proxy = drawn(2), fitted(family)
    conditions, results, accounts = closing_data(shared_fund(), table)
    values, generated = proxy.sample(table, shared_fund())
    flexing = closed_form(table)[:, -1]
    true = 1000 * table.deflator[:, -1] * (flexing - 1)
    assert np.std(generated[:, -1, 1] - flexing) < 0.25 * flexing.std()
    for found in (values, proxy.predict(conditions), proxy.predict(conditions, accounts=accounts)):
        assert np.sqrt(np.mean((found[:, 0] - true) ** 2)) < 0.25 * true.std()
    engine = estimate(conditions, results[:, 1])
    assert proxy.best_estimate(table, shared_fund()) == pytest.approx(engine, rel=0.01)


@pytest.mark.parametrize(("family", "spread"), [("cvae", 0.5), ("wgan", 0.5), ("regression", 0.0)])
def test_generative_links_learn_noise_which_a_regression_cannot(family, spread):
    """The outcome is x plus noise of deviation 0.5."""
    design = Design(family, 8, 0.01, latent=1, noise=0.1)
    if family == "wgan":  # with no anchor: the critic alone teaches it
        design = Design(family, 8, 0.002, latent=8, penalty=5.0, critics=3)
    with repeatable(1, "test"):
        inputs = torch.randn(2000, 1, 1)
        examples = Examples(inputs, torch.ones_like(inputs), inputs + torch.randn_like(inputs) / 2)
        generator = Generator(design, "total", (1, 1, 1))
        train(generator, design, examples, {"regression": 100}.get(family, 500))
        draws = generator(torch.full_like(inputs, 0.8), examples.amounts).detach()
    assert float(draws.mean()) == pytest.approx(0.8, abs=0.15)
    assert float(draws.std()) == pytest.approx(spread, abs=0.15)


def test_the_penalty_is_on_the_norm_of_the_critics_slope():
    real, fake = torch.ones(5, 2, 1), torch.zeros(5, 2, 1)
    penalty = gradient_penalty(lambda outcome: 3 * outcome[:, 0] + 4 * outcome[:, 1], real, fake)
    assert float(penalty.detach()) == pytest.approx((5 - 1) ** 2)
    assert gradient_penalty(lambda outcome: outcome[:, 0] / 2, real, fake) == 0


@every_family
def test_a_reloaded_model_generates_the_same(family, tmp_path):
    fitted(family).save(tmp_path / "proxy")
    again, given = load_proxy(tmp_path / "proxy"), (drawn(2), shared_fund())
    np.testing.assert_array_equal(again.predict(*given), fitted(family).predict(*given))
    np.testing.assert_array_equal(again.sample(*given)[0], fitted(family).sample(*given)[0])
    redrawn = again.sample(*given, seed=2)[0] != again.sample(*given)[0]
    assert redrawn.any() == (family != "regression")


@every_family
def test_a_seed_fixes_the_result_and_torch_is_left_alone(family):
    state = torch.get_rng_state()
    one, again, other = (
        fitted.__wrapped__(family, seed, 12).predict(drawn(2), shared_fund()) for seed in (1, 1, 2)
    )
    assert (one == again).all() and (one != other).any()
    assert torch.equal(state, torch.get_rng_state())


def test_an_unfamiliar_balance_sheet_is_warned_of():
    conditions = closing_data(shared_fund(), drawn(1)).conditions
    assert not fitted("cvae").outside(conditions).any()
    conditions[:, :, CONDITIONS.index("equity_held")] = column(conditions, "equity_held") / 2
    with pytest.warns(OutsideTrainingWarning, match="512 of 512.*equity_held"):
        fitted("cvae").predict(conditions)


def test_bad_calls_are_refused():
    data = closing_data(shared_fund(), drawn(1))
    with pytest.raises(InputError, match="with fund="):
        fitted("cvae").predict(drawn(1))
    with pytest.raises(InputError, match="cvae, wgan, regression"):
        GenerativeProxy("gan").fit(*data)
    with pytest.raises(InputError, match="accounts has the shape"):
        GenerativeProxy().fit(*data[:2], data.accounts[:, 1:])


def test_the_papers_measures_on_two_normal_laws():
    from scipy.special import ndtri

    normal = ndtri(np.linspace(0, 1, 4002)[1:-1])
    same, wider = compared(10 + normal, 10 + normal), compared(11 + 2 * normal, 10 + normal)
    assert same == dict.fromkeys(same, 0.0) | {"ks_p_value": 1.0}
    expected = {"mean": 0.1, "std": 1.0, "iqr": 1.0, "q3": 12.349 / 10.674 - 1, "ks_p_value": 0}
    assert {name: wider[name] for name in expected} == pytest.approx(expected, abs=1e-3)
    assert wider["l2"] == pytest.approx(0.596, abs=0.03)  # from the integrals of their products
