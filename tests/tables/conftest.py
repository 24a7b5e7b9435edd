import pytest

from eurofund.errors import InputError
from eurofund.tables import read_table


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file of this table."""

    def read(content, table="policies", **settings):
        path = tmp_path / "file.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, table, **settings)

    return read


@pytest.fixture
def refusal(read, tmp_path):
    """The problems of a file that must be refused, one a line."""

    def refusal(content, table="policies", **settings):
        with pytest.raises(InputError) as error:
            read(content, table, **settings)
        return str(error.value).replace(f"{tmp_path}/", "")

    return refusal
