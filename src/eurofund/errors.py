"""How the library tells users about their inputs: errors stop the run, notices do not."""

import logging
from collections.abc import Iterable

LOG = logging.getLogger("eurofund")


class InputError(ValueError):
    """Input that cannot give a right figure. Each problem names the place and the cure."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = [problems] if isinstance(problems, str) else list(problems)
        super().__init__("\n".join(self.problems))


def notice(message: str) -> None:
    """Report a choice made for the user. The workflow copies notices into the report."""
    LOG.warning("%s", message)
