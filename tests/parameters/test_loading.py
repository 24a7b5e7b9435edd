import datetime as dt
from pathlib import Path

import pytest

from eurofund.errors import InputError
from eurofund.parameters import Parameters, load_parameters

DATE = 'valuation_date: "2025-12-31"\n'


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(text, overrides=None):
        Path("params.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
        return load_parameters("params.yaml", overrides)

    return load


def test_the_shipped_file_loads():
    assert load_parameters(Path(__file__).parents[2] / "params.yaml").format_version == 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_a_key_left_out_takes_its_default(load, encoding):
    loaded = load(f"{DATE}fund:  # clôture\r\n".encode(encoding))
    assert loaded == Parameters(valuation_date=dt.date(2025, 12, 31))


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("sed: 2", "params.yaml: unknown key 'sed': did you mean 'seed'?"),
        (
            "fund: {taxrate: 0}",
            "params.yaml, fund: unknown key 'taxrate': did you mean 'tax_rate'?",
        ),
        ("fund: {target_rate: {year: 2}}", "fund.target_rate: unknown key 'year': did you mean"),
        ("fund: {tax_rate: 25.83}", "fund.tax_rate: Input should be less than 1 (found 25.83)"),
        ("fund: {social_levy: .nan}", "fund.social_levy: Input should be"),
        ("fund: {social_levy: yes}", "fund: social_levy is true or false, where a number"),
        ("fund: {accounting: ifrs}", "'statutory' or 'market_value' (found 'ifrs')"),
        ("fund: {dynamic_surrenders: max}", "fund.dynamic_surrenders: Input should be 'none',"),
        ("fund: {allocation: {bonds: 0.5}}", "fund.allocation: the weights add up to 0.5"),
        ("seed: 1\nseed: 2", "line 3 gives 'seed' again"),
        ("fund: [", "params.yaml is not valid YAML"),
        ("inputs: {columns: {policy: {A: age}}}", "did you mean 'policies'?"),
        ("inputs: {formats: {asset.csv: {}}}", "did you mean 'assets.csv'?"),
        ("inputs: {formats: {assets: {dates: fr}}}", "inputs.formats.assets.dates: Input should"),
        ("inputs: {formats: {assets: {encoding: ansi-fr}}}", "unknown encoding"),
        ("inputs: {columns: {assets: {A: {unit: k}}}}", "inputs.columns.assets.A.unit: Input"),
        ("inputs: {policies: []}", "inputs.policies: List should have at least 1 item"),
        ("format_version: 2\nnew_key: 1", "format_version 2, and this release reads up to 1."),
    ],
)
def test_one_fault_gives_one_problem(load, text, problem):
    with pytest.raises(InputError) as error:
        load(DATE + text)
    assert len(error.value.problems) == 1
    assert problem in str(error.value)


@pytest.mark.parametrize("text", ["", "seed: 1", "valuation_date: 31/12/2025", "valuation_date: 0"])
def test_the_date_must_be_given_in_full(load, text):
    with pytest.raises(InputError, match=r"params\.yaml, valuation_date: "):
        load(text)


def test_all_sections_problems_come_at_once(load):
    with pytest.raises(InputError) as error:
        load(DATE + "seed: -1\nfund: {taxrate: 0}\nscenarios: {count: 0}")
    assert len(error.value.problems) == 3


def test_a_date_without_quotes_gets_a_notice(load, caplog):
    assert load("valuation_date: 2025-12-31").valuation_date == dt.date(2025, 12, 31)
    assert "in quotes" in caplog.text


def test_numbers_beside_words_as_codes_get_a_notice(load, caplog):
    loaded = load(DATE + "inputs: {columns: {policies: {sex: {codes: {1: M, W: F}}}}}")
    assert loaded.inputs.columns["policies"]["sex"].codes == {"1": "M", "W": "F"}
    assert "put codes such as '1' in quotes" in caplog.text


def test_overrides_arrive_as_text_and_keep_their_neighbours(load):
    loaded = load(DATE + "scenarios: {count: 64, horizon: 9}", {"scenarios": {"count": "128"}})
    assert (loaded.scenarios.count, loaded.scenarios.horizon) == (128, 9)


def test_another_encoding_is_named(load):
    with pytest.raises(InputError, match="Save it as UTF-8"):
        load(f"{DATE}# clôture".encode("cp1252"))


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="`eurofund init` writes one"):
        load_parameters(tmp_path / "params.yaml")
