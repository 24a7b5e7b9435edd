import shutil

import pytest
from support.browser import chromium, faults

from eurofund.reports.page import Page

pytestmark = pytest.mark.skipif(not shutil.which("chromedriver"), reason="needs Chromium")


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


def test_the_index_leads_to_sound_pages(browser, closed):
    reports = closed / "data/reports"
    assert faults(browser, reports / "index.html") == {}
    linked = {link.get_dom_attribute("href") for link in browser.find_elements("tag name", "a")}
    assert linked | {"index.html"} == {file.name for file in reports.iterdir()}
    assert [found for page in reports.glob("*.html") if (found := faults(browser, page))] == []


def test_users_text_stays_text_and_a_stray_request_would_be_seen(browser, tmp_path):
    text, file = (
        '<img src="missing.png"><script>document.title = "run"</script>',
        tmp_path / "a.html",
    )
    page = Page("Title")
    page.text(text)
    file.write_text(page.html())
    assert faults(browser, file) == {}
    assert (browser.title, browser.find_element("css selector", "main p").text) == ("Title", text)
    file.write_text(text)
    assert {"broken", "console", "requests"} <= set(faults(browser, file))
