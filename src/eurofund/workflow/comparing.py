"""What `eurofund compare` does."""

from pathlib import Path

from eurofund.errors import InputError
from eurofund.reports.movement import movement_page, movement_table
from eurofund.studies.movement import movement
from eurofund.tables.storage import write_text
from eurofund.workflow.versions import stored_version, working_version


def compare_closings(old: str, new: str | None, page: Path) -> str:
    """Write the page, and return its table as text. With no `new`, the working directory's."""
    if not Path("dvc.yaml").is_file():
        raise InputError("There is no dvc.yaml here. Run this at the top of a working directory.")
    second = stored_version(new) if new else working_version()
    moves, names = movement(stored_version(old), second), (old, new or "Working directory")
    write_text(page, movement_page(moves, *names).html())
    return movement_table(moves, *names).to_string(index=False)
