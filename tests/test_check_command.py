"""`eurofund check`, as it is typed."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from eurofund.cli import app
from eurofund.errors import InputError
from eurofund.example import write_example

THEIRS = """\
NUM;Produit;Sexe;Date de naissance;seniority;euro_reserve;TMG;x
=1;Épi;1;01/02/1960;2;1,250;3;
"""
OPTIONS = (
    "--table policies --dates day_first --decimal comma --rates percent --column NUM=policy_id "
    "--column TMG=guaranteed_rate --column 'sexe={name: sex, codes: {1: M, 2: F}}'"
)
PARAMS = """\
valuation_date: "2025-12-31"
inputs:
  policies: file.csv
  columns: {policies: {NUM: policy_id, TMG: guaranteed_rate}, file.csv: {sex: {codes: {1: M}}}}
  formats: {file.csv: {dates: month_first, decimal: comma, rates: percent}}
"""
ROW = "'=1,Épi,1960-02-01,M,2.0,1.25,0.0,0.03,"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("file.csv").write_bytes(THEIRS.encode("cp1252"))


def check(options, file="file.csv"):
    return (
        CliRunner()
        .invoke(app, ["check", file, *shlex.split(options)], catch_exceptions=False)
        .stdout
    )


def problems(text, options):
    Path("file.csv").write_text(text)
    with pytest.raises(InputError) as error:
        check(options)
    return error.value.problems


def process(options, before=""):
    code = f"import sys\nfrom eurofund.cli import main\n{before}\nmain()"
    command = [sys.executable, "-c", code, "check", "file.csv", *shlex.split(options)]
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    return subprocess.run(command, capture_output=True, env=os.environ | plain)


def test_the_table_goes_to_stdout_and_notices_to_stderr():
    done = process(OPTIONS, before="sys.modules['great_expectations'] = None  # too slow to load")
    assert done.returncode == 0
    assert done.stdout.decode().splitlines()[1].startswith(ROW)
    assert b"Notice: file.csv: unknown columns are ignored: 'x'." in done.stderr


def test_errors_go_to_stderr_and_name_their_options():
    done = process("--table policies --column NUM=policy_id --column TMG=guaranteed_rate")
    assert (done.returncode, done.stdout) == (1, b"")
    errors = [line for line in done.stderr.decode().splitlines() if line.startswith("Error: ")]
    for error, option in zip(errors, ("column", "dates", "decimal", "rates"), strict=True):
        assert "file.csv, row 2, column " in error and f"(--{option})" in error


def test_options_come_on_top_of_a_closings_settings():
    Path("params.yaml").write_text(PARAMS)
    assert "1960-01-02" in check("--table policies --params params.yaml")
    assert check("--table policies --params params.yaml --dates day_first") == check(OPTIONS)


def test_the_clean_table_of_each_example_reads_back_unchanged():
    write_example("example", 20)
    for path in Path("example").glob("*.csv"):
        clean = check(f"--table {path.stem}", str(path))
        assert clean.count("\n") == path.read_text().count("\n")
        Path("file.csv").write_text(clean)
        assert check(f"--table {path.stem}") == clean


def test_faults_of_meaning_come_with_those_of_form():
    text = (
        "asset_id,class,market_value,book_value,nominal,coupon_rate,maturity_date\n"
        "A,government_bond,100,100,x,0.01,2030-01-01\n"
        "B,government_bond,100,100,100,,2020-01-01\n"
        "C,gold,100,100,,,\n"
    )
    places = [each.partition(": ")[0] for each in problems(text, "--table assets")]
    assert sorted(places) == [
        "file.csv, row 2, column nominal",
        "file.csv, row 3, column coupon_rate",
        "file.csv, row 4, column class",
    ]
    dated = problems(text, "--table assets --valuation-date 2025-12-31")
    assert "row 3, column maturity_date: 2020-01-01 is not after" in dated[-1]


@pytest.mark.parametrize(
    ("text", "options", "problem"),
    [
        ("table,sex,age,lx\nT,M,0,9\nT,M,2,8", "--table mortality_tables", "followed by a gap"),
        ("table,seniority,total,partial\nS,1,0,0", "--table surrender_rates", "Start at 0"),
        ("item,amount,year\ntax_loss,1,2024\ntax_loss,1,2025", "--table balance_sheet", "twice"),
        ("", "--table contracts", "There is no table 'contracts'. Use one of: "),
        ("", "--table curve --dates french", "'day_first' or 'month_first' (found 'french')"),
        ("", "--table curve --column TAUX", "--column 'TAUX' cannot be read"),
    ],
)
def test_other_faults(text, options, problem):
    assert problem in problems(text, options)[0]
