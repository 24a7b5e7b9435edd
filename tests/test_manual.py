import re

from support.manual import ROOT, examples

from eurofund.example import write_example


def test_the_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_example("inputs", 300)
    names = {}
    for code in examples("docs/notebook.md", "python").values():
        exec(code, names)
    assert 0.5 < names["after"].ratio < names["before"].ratio < 4


def test_every_page_is_listed_and_every_link_leads_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = {
        page: {
            (page.parent / to).resolve()
            for to in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text())
        }
        for page in pages
    }
    assert not [to for targets in links.values() for to in targets if not to.exists()]
    assert set(pages[1:]) <= links[pages[0]]
