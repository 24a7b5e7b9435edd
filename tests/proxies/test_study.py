import numpy as np
import pytest
from support import example

from eurofund.alm.sensitivities import time_value_by_factor
from eurofund.parameters.proxies import ProxySettings
from eurofund.parameters.valuation import ValuationSettings
from eurofund.proxies import LinearProxy, measures, scenario_paths
from eurofund.proxies.comparison import as_tables
from eurofund.proxies.costs import Cost
from eurofund.proxies.paths import DEFLATOR, EQUITY
from eurofund.proxies.search import search
from eurofund.proxies.sets import TrainingSets
from eurofund.proxies.study import Study


def test_the_engines_time_values_are_those_of_the_closing(sets, fund, table):
    closing = time_value_by_factor(fund, table, ValuationSettings(control_variates=False))
    found = measures.time_values(sets, lambda part: part.values)
    assert found == pytest.approx(dict(zip(closing["factor"], closing["tvog"], strict=True)))


def test_the_search_finds_the_light_penalty_that_an_exact_line_needs(sets):
    paper = sets.of("paper")
    exact = TrainingSets(paper.paths, paper.results.assign(best_estimate=paper.paths[:, 5, EQUITY]))
    tried = search(LinearProxy(alpha=0.1), exact, 99, 3, np.random.default_rng(0))
    assert len({str(choice) for _, choice in tried}) == len(tried) == 10
    assert tried[0][1]["alpha"] <= 1e-4 and tried[0][0] < tried[-1][0] / 50


def test_drivers_find_the_one_market_and_period_that_matter(sets):
    def later_equity(paths):
        deflated = np.log(paths[:, :, EQUITY] * paths[:, :, DEFLATOR])
        return deflated[:, 9] - deflated[:, 6]

    rows = measures.drivers(later_equity, sets.of("test"), np.random.default_rng(0))
    moved = {(row["market"], row["years"]): row["change"] for row in rows if row["change"] > 1e-5}
    spread = np.sqrt(2) * later_equity(sets.of("test").paths).std()
    assert moved == {("equity", "6–10"): pytest.approx(spread, rel=0.15)}


def test_a_biased_proxy_is_an_unbiased_control_variate_with_an_honest_interval():
    """The deflated index has mean 1."""
    table = example.scenarios(20_000, 2, sampling="plain")
    paths, value = scenario_paths(table), table.equity[:, 2] * table.deflator[:, 2]
    whole, proxy = TrainingSets.one("", paths, value, table.batch), 5 + np.log(value)
    rows = []
    for start in range(0, 20_000, 200):
        run, more = slice(start, start + 40), slice(start + 40, start + 200)
        rows.append(
            measures.as_control_variate(whole.take(run), proxy[run], whole.take(more), proxy[more])
        )
    errors, widths = np.array([(row["estimate"] - 1, row["ci95"]) for row in rows]).T
    assert abs(errors.mean()) < 3 * errors.std() / 10
    assert 0.88 <= np.mean(np.abs(errors) < widths) < 1
    assert np.median([row["variance_ratio"] for row in rows]) > 20


def test_on_a_fund_the_default_beats_a_line_and_its_study_says_so(sets):
    studies = [
        Study(name, sets, ProxySettings(candidates=3, epochs=0)) for name in ("default", "linear")
    ]
    for study in studies:
        study.run()
    tables, estimate = as_tables(study.findings for study in studies), sets.of("test").values.mean()
    errors = tables["errors"].set_index(["model", "data"])["rmse"]
    assert errors["default", "full"] < 0.01 * estimate
    assert errors["default", "full"] < errors["linear"].min() / 2
    ours = tables["time_value"].query("model == 'default'").set_index(["data", "central"])["total"]
    true = measures.time_values(sets, lambda part: part.values)["total"]
    assert len(set(ours)) == 4 and abs(ours["full", True] - true) < 0.001 * estimate
    carried = tables["carry_over"].query("model == 'linear'").set_index(["trained", "tested"])
    assert carried["outside"]["closing", "wilder"] > carried["outside"]["wilder", "closing"]
    curve = tables["learning"].query("model == 'default'")
    assert curve["scenarios"].tolist() == [40, 160, 310, 601]
    assert curve["test"].iloc[0] > curve["test"].iloc[-1] == errors["default", "full"]


def test_a_proxy_slower_than_the_engine_is_never_repaid():
    cost = Cost(data=6.0, training=4.0, prediction=0.5)
    assert cost.whole(10) == 15
    assert (cost.repaid_after(1.0), cost.repaid_after(0.4)) == (20, None)
