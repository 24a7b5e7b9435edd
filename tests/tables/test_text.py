"""Users' text stays text, wherever it is written."""

import base64
import io
from xml.etree import ElementTree

import openpyxl
import pandas as pd

from eurofund.reports import charts
from eurofund.reports.page import Headline, Page
from eurofund.reports.workbook import Workbook
from eurofund.tables.text import as_csv, as_text

LABELS = ["=1+1", "+33 1", "-A", "@SUM(A1)", "<b>P&L</b>", r"$a^{$ \frac", "{{ 1 }}", 'l\'"or", 2']
TABLE = pd.DataFrame({"label": LABELS, "value": -1.5})


def test_in_csv():
    written = pd.read_csv(io.StringIO(as_csv(TABLE)))
    assert written["label"][:4].tolist() == ["'=1+1", "'+33 1", "'-A", "'@SUM(A1)"]
    assert (written["value"] == -1.5).all()
    assert as_text(written["label"]).tolist() == LABELS


def test_in_a_workbook(tmp_path):
    book = Workbook()
    book.sheet("Sheet", LABELS[0], TABLE)
    book.save(tmp_path / "book.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "book.xlsx").active["A"]
    assert [cell.value for cell in cells] == [LABELS[0], "label", *LABELS]
    assert {cell.data_type for cell in cells} == {"s"}


def test_in_a_page():
    label = "<b>{{ 6 * 7 }}</b>"
    page = Page(label, label)
    page.headlines([Headline(label, label, label)])
    for add in (page.section, page.subsection, page.text, page.warning):
        add(label)
    page.bullets([label])
    page.table(pd.DataFrame({label: [label]}))
    assert "<b>" not in page.html()
    assert page.html().count("&lt;b&gt;{{ 6 * 7 }}&lt;/b&gt;") >= 12


def test_in_a_chart():
    figure, (axes,) = charts.panels()
    axes.barh(LABELS, range(len(LABELS)))
    image = base64.b64decode(charts.data_address(figure).partition(",")[2])
    assert set(LABELS) <= {each.text for each in ElementTree.fromstring(image).iter()}
