"""A faulty file is refused with all its problems, and no row is dropped silently."""

import contextlib
import gzip
import io
import random
import zipfile

import openpyxl
import pandas as pd
import pytest

from eurofund.errors import InputError
from eurofund.tables import limits, read_table
from eurofund.tables.problems import ROWS_SHOWN

HEADER = "policy_id,product,age,sex,seniority,euro_reserve,guaranteed_rate,network\n"
ROWS = "A,P,50,F,1,1000,0.01,bank\nB,P,60,M,2,2000,0,bank\nC,P,70,M,3,4000,0,bank\n"


def test_all_problems_come_at_once_and_each_once(refusal):
    text = (
        "policy_id,age,sex,seniority,euro_reserve,guaranteed_rate\n"
        "A,50,X,1,abc,0\n\nB,,F,1,-5,3\nB,old,F,1,,0\nD,50,F,1,12,5,0\n"
    )
    problems = refusal(text).splitlines()
    starts = [
        "file.csv, row 6: the header has 6 cells, and this row has 7. Put quotation marks",
        "file.csv, row 5, column age: 'old' is not a number.",
        "file.csv, row 2, column sex: 'X' is not known. Use one of: M, F;",
        "file.csv, row 2, column euro_reserve: 'abc' is not a number. Write it as",
        "file.csv: column product is missing. Add it,",
        "file.csv, row 5, column euro_reserve: a blank is not allowed. Fill it in.",
        "file.csv, row 4, column euro_reserve: -5 is out of range. Give a finite value of 0",
        "file.csv, row 4, column guaranteed_rate: 3 is out of range.",
        "file.csv, row 4, column policy_id: 'B' repeats another row's policy_id.",
        "file.csv, row 5, column policy_id: 'B' repeats another row's policy_id.",
        "file.csv, row 4, column birth_date: a blank is not allowed. Give birth_date or age",
    ]
    assert [line[: len(start)] for line, start in zip(problems, starts, strict=True)] == starts


def test_a_fault_in_many_rows_is_counted(refusal):
    problems = refusal(HEADER + "".join(f"N{n},P,50,F,1,x,0,\n" for n in range(100))).splitlines()
    assert len(problems) == ROWS_SHOWN + 1
    assert f"in {100 - ROWS_SHOWN} more rows" in problems[-1]


def test_a_file_cut_short(refusal):
    assert "row 4: the header has 8 cells, and this row has 6" in refusal(HEADER + ROWS[:-10])


def test_a_decimal_comma_between_commas(refusal):
    assert "row 5: the header has 8 cells" in refusal(HEADER + ROWS + "D,P,50,F,1,1000,0,02,\n")


def test_a_row_may_stop_before_columns_with_no_default(read, caplog):
    table = read("item,amount,year\nshare_capital,5\ntax_loss,3\n", "balance_sheet")
    assert table["amount"].tolist() == [5, 3]
    assert "missing last cells are read as blanks: rows 2, 3" in caplog.text


@pytest.mark.parametrize("opened", ["bank", "P"])
def test_an_open_quotation_mark_swallows_no_row(refusal, opened):
    assert "row 2" in refusal(HEADER + ROWS.replace(opened, f'"{opened}', 1))


@pytest.mark.parametrize("last", ["D 4", "D;Plan retraite plus;50;F;1;1000;0;bank"])
def test_a_broken_last_record_is_not_a_note(refusal, last):
    assert "row 5: the header has 8 cells, and this row has 1" in refusal(HEADER + ROWS + last)


def test_a_record_above_the_header_is_not_a_title(refusal):
    assert "row 1: this looks like a record" in refusal("D,P,50,F,1,10,0,\n" + HEADER + ROWS)


def test_a_total_reveals_a_lost_row(read, refusal):
    assert len(read(HEADER + ROWS + "Total,,,,,7000.4,,\n")) == 3
    problem = refusal(HEADER + ROWS + "Total,,,,,7500,,\n")
    assert "adds up to 7,000.00, but the total in row 5 is 7,500.00" in problem


def test_subtotals_are_left_out(read):
    text = HEADER + ROWS.replace("C,", "Sous-total P,,,,,3000,,\nC,") + "Total Q,,,,,4000,,\n"
    assert read(text)["euro_reserve"].sum() == 7000
    assert read(text + "Total,,,,,7000,,\n")["euro_reserve"].sum() == 7000


def test_a_record_may_be_called_total(read):
    text = "asset_id,class,market_value,book_value\nA,cash,5,5\nTotal,equity,5,5\n"
    assert read(text, "assets")["asset_id"].tolist() == ["A", "Total"]
    rates = "table,seniority,total,partial\ntotal,0,0.1,0\ntotal,1,0.1,0\n"
    assert len(read(rates, "surrender_rates")) == 2


def test_a_total_that_could_be_a_record_must_add_up(read, refusal):
    text, cash = "asset_id,market_value,book_value\nA,5,4\nB,6,4\n", {"class": {"value": "cash"}}
    assert len(read(text + "Total,11,8\n", "assets", columns=cash)) == 2
    assert "row 4 is called a total" in refusal(text + "Total,20,9\n", "assets", columns=cash)


def test_a_last_row_with_no_label_is_a_total_only_if_it_adds_up(refusal):
    assert "row 5, column policy_id: a blank" in refusal(HEADER + ROWS + ",,,,,123,,\n")


def test_a_file_with_no_header_is_not_quoted(refusal, caplog):
    problem = refusal("Dupont,P,1950-01-01,F,1,1000\nMartin,P,1960-01-01,M,1,2000\n")
    assert "no header names a column of policies" in problem
    assert "Dupont" not in problem + caplog.text


def test_a_misspelt_optional_column_is_pointed_out(read, caplog):
    read(HEADER.replace("guaranteed", "garanteed") + ROWS)
    assert "'garanteed_rate' (did you mean guaranteed_rate?)" in caplog.text


@pytest.mark.parametrize("encoding", ["cp850", "mac_roman"])
def test_another_code_page_names_its_setting(read, refusal, encoding):
    content = (HEADER + ROWS.replace("bank", "réseau")).encode(encoding)
    assert "row 2" in refusal(content) and "inputs.formats.policies.encoding" in refusal(content)
    assert read(content, formats={"encoding": encoding})["network"].iloc[0] == "réseau"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (HEADER, "there are no rows"),
        (HEADER.replace("network", "Age") + ROWS, "columns 'age' and 'Age' both give age"),
        (gzip.compress(b"a,b", mtime=0), "compressed"),
        (b"PAR1 and no more", "cannot be read"),
        (b"PK\x03\x04 and no more", "cannot be read"),
        (b"\xd0\xcf\x11\xe0 and no more", "cannot be read"),
        (b"<html><table></table></html>", "XML or HTML"),
    ],
)
def test_files_that_hold_no_table(refusal, content, cause):
    assert cause in refusal(content)


def test_paths_that_are_no_file(tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(InputError, match="Check the path"):
            read_table(path, "policies")


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.LIMITS["bytes"] + 1)  # sparse: it takes no room
    with pytest.raises(InputError, match="4,000,000,001 bytes, and the limit is 4,000,000,000"):
        read_table(tmp_path / "huge.csv", "policies")


def test_other_limits(refusal, monkeypatch):
    assert "2,501 columns" in refusal("a," * 2500 + "a\n")
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(content)
    assert "16,384 columns" in refusal(content.getvalue())
    monkeypatch.setitem(limits.LIMITS, "rows", 3)
    assert "rows, and the limit is 3" in refusal(HEADER + ROWS)
    assert "4 rows, and the limit is 3" in refusal(pd.DataFrame({"age": range(4)}).to_parquet())
    monkeypatch.setitem(limits.LIMITS, "bytes", 5000)
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 6000)
    assert "6,000 bytes" in refusal(content.getvalue())


@pytest.mark.parametrize("seed", range(40))
def test_a_damaged_file_gives_a_table_or_an_input_error(read, seed):
    draw, content = random.Random(seed), bytearray((HEADER + ROWS).encode())
    for _ in range(draw.randint(1, 12)):
        at = draw.randrange(len(content))
        content[at : at + draw.randint(0, 6)] = bytes(draw.choices(b',;"\n\r \0.-%\xe9\x81', k=2))
    with contextlib.suppress(InputError):
        assert read(bytes(content))["euro_reserve"].notna().all()
