from pathlib import Path

import pytest

from eurofund.parameters import Parameters
from eurofund.parameters.inputs import InputSettings
from eurofund.tables.catalogue import SCHEMAS
from eurofund.workflow.manual import PAGES, keys_of


@pytest.mark.parametrize("file", PAGES)
def test_the_committed_page_is_current(file):
    committed = (Path(__file__).parents[2] / "docs" / file).read_text(encoding="utf-8")
    assert committed == PAGES[file](), "Run: python -m eurofund.workflow.manual docs"


def test_every_key_is_described():
    assert [key for key, field in keys_of(Parameters) if not field.description] == []


def test_every_input_has_a_schema_and_every_schema_a_key():
    assert set(SCHEMAS) == set(InputSettings().files())
