"""However a file was saved, it gives the clean file's table."""

import datetime as dt
import decimal
import io

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from eurofund.example import example_tables
from eurofund.tables.catalogue import schema_of

CLEAN = """\
policy_id,product,birth_date,sex,issue_date,euro_reserve,unit_linked_reserve,guaranteed_rate
007,Épargne,1960-02-01,M,2015-12-31,1234567.89,0,0.021
B2,Épargne,1948-11-23,F,2020-03-04,1250.5,300,0
C3,"Retraite, plus",1985-07-09,F,2001-01-15,999,1.234,0.035
"""
FRENCH = """\
Inventaire des contrats, au 31 décembre;;;;;;;

Policy ID;PRODUIT;Date de naissance;Sexe;Issue date;Euro reserve;Unit-linked reserve;guaranteed_rate
007;Épargne;01/02/1960;H;31/12/2015;1\xa0234\xa0567,89 €;0,00 €;2,10%
;;;;;;;
B2;ÉPARGNE;23/11/1948;femme;04/03/2020; 1 250,50 € ;300 €;0
C3;Retraite, plus;09/07/1985;f;15/01/2001;999;1,234;3,5 %
Total général;;;;;1 236 817,39 €;301,23 €;
Source : gestion des contrats
"""
ROWS = [
    ["007", "Épargne", dt.date(1960, 2, 1), "M", dt.datetime(2015, 12, 31), 1234567.89, 0, 0.021],
    ["B2", "Épargne", dt.date(1948, 11, 23), "F", 43894, "1 250,50", 300, 0],
    ["C3", "Retraite, plus", "09/07/1985", "F", "15/01/2001", 999, 1.234, "0,035"],
]
HEADER = CLEAN.splitlines()[0].split(",")


def same(table, expected):
    pd.testing.assert_frame_equal(
        table.reset_index(drop=True), expected.reset_index(drop=True), check_exact=True
    )


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def test_the_clean_file_gives_its_own_values(read):
    table = read(CLEAN)
    assert table.index.tolist() == [2, 3, 4]
    assert table["policy_id"].tolist() == ["007", "B2", "C3"]
    assert table["euro_reserve"].tolist() == [1234567.89, 1250.5, 999]
    assert table["unit_linked_reserve"].tolist() == [0, 300, 1.234]
    assert table["birth_date"][2] == pd.Timestamp(1960, 2, 1)
    assert table["count"].tolist() == [1, 1, 1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
def test_a_french_export(read, encoding):
    table = read(FRENCH.replace("\n", "\r\n").encode(encoding))
    same(table, read(CLEAN))
    assert table.index.tolist() == [4, 6, 7]


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\r"),
        lambda text: text.rstrip(),
        lambda text: text + "\n   \n,,,,,,,\n\x1a",
        lambda text: "sep=,\n" + text,
        lambda text: text.replace("\n", ",\n"),
        lambda text: text.replace("\n", ",\n").replace("rate,", "rate"),
        lambda text: text.replace(",", ", ").replace(",  plus", ", plus"),
        lambda text: text.replace(",", "\t").replace("\t plus", ", plus"),
        lambda text: text.replace(",", "|").replace("| plus", ", plus"),
        lambda text: text.replace("007", '="007"'),
        lambda text: text.replace("É", "E\u0301", 1).replace("B2", "\x1b[31mB2\x1b[0m\0"),
        lambda text: text.replace(", plus", ",\nplus"),
        lambda text: text.replace("B2", ",".join(HEADER) + "\nB2"),
        lambda text: f"```csv\n{text}```\n",
        lambda text: text.replace("1234567.89", '"1,234,567.89"'),
        lambda text: text.replace("rate\n", "rate\n,,JJ/MM/AAAA,,,€,€,-\n"),
        lambda text: text + ",,,,,1236817.39,301.234,\n",
        lambda text: text.encode().replace("É".encode(), b"\xc9", 1),
    ],
)
def test_other_ways_to_save_text(read, change):
    same(read(change(CLEAN)), read(CLEAN))


def test_what_is_left_out_is_told(read, caplog):
    read(FRENCH.encode("cp1252"))
    for told in ("Windows-1252", "header is row 3", "total: row 8", "header: row 9", "'ÉPARGNE'"):
        assert told in caplog.text


def test_a_workbook(read):
    rows = [["Inventaire"], [], HEADER, *ROWS, ["TOTAL", None, None, None, None, 1236817.39]]
    table = read(workbook(Notes=[["Made up"]], Stock=[[None, *row] for row in rows]))
    same(table, read(CLEAN))
    assert table.index.tolist() == [4, 5, 6]


def test_a_number_in_a_workbook_ignores_the_decimal_setting(read):
    same(read(workbook(A=[HEADER, *ROWS]), formats={"decimal": "comma"}), read(CLEAN))


def test_two_sheets_that_fit_need_a_choice(read, refusal):
    content = workbook(T3=[HEADER, ROWS[2]], T4=[HEADER, *ROWS])
    assert "inputs.formats.policies.sheet (--sheet) to one of: T3, T4" in refusal(content)
    assert len(read(content, formats={"sheet": "t4"})) == 3
    assert "no sheet 'T5'" in refusal(content, formats={"sheet": "T5"})
    assert len(read(workbook(T3=[HEADER, *ROWS], Policies=[HEADER, ROWS[2]]))) == 1


def test_a_workbook_error_is_not_a_blank(refusal):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ROWS[2])
        sheet.write_formula(1, 6, "=1/0", None, "#DIV/0!")
    assert "row 2, column unit_linked_reserve: '#DIV/0!'" in refusal(content.getvalue())
    never_computed = workbook(A=[HEADER, [*ROWS[2][:-1], "=1/100"]])
    assert "column guaranteed_rate: '#NOT COMPUTED'" in refusal(never_computed)


def test_parquet_with_other_types(read):
    clean = read(CLEAN)
    arrow = pa.table(
        {
            "POLICY_ID": clean["policy_id"].tolist(),
            "Product": pa.array(clean["product"].tolist()).dictionary_encode(),
            "birth_date": clean["birth_date"].dt.date.tolist(),
            "sex": ["H", "F", "F"],
            "issue_date": clean["issue_date"].dt.tz_localize("Europe/Paris").tolist(),
            "euro_reserve": [decimal.Decimal(each) for each in ("1234567.89", "1250.5", "999")],
            "unit_linked_reserve": ["0", "300,0", "1,234"],
            "guaranteed_rate": pa.array([0.021, 0, 0.035], pa.float32()),
        }
    )
    content = io.BytesIO()
    pq.write_table(arrow, content)
    same(read(content.getvalue()), clean)


@pytest.mark.parametrize("name", list(example_tables(1)))
def test_every_example_table_in_three_formats(read, name):
    table = example_tables(30)[name].head(300)
    clean = read(table.to_csv(index=False), name)
    given = clean[list(table)]
    rates = [each for each in given if schema_of(name).column(each).kind == "rate"]
    percent = {
        each: given[each].map(lambda rate: f"{rate * 100:.10g} %".replace(".", ","), "ignore")
        for each in rates
    }
    french = given.assign(**percent).rename(columns=str.upper)
    text = french.to_csv(index=False, sep=";", decimal=",", date_format="%d/%m/%Y")
    same(read(text.encode("cp1252"), name), clean)
    content = io.BytesIO()
    given.to_excel(content, index=False, engine="xlsxwriter")
    same(read(content.getvalue(), name), clean)
    same(read(given.to_parquet(), name), clean)
