"""What a report is written from."""

from typing import Any, Protocol


class Results(Protocol):
    """A job's declared inputs and parameters."""

    parameters: Any

    def has(self, name: str) -> bool: ...

    def read(self, name: str) -> Any:
        """An artefact, named as `valuation/by_product` or `metrics/valuation`."""
        ...

    def stamps(self) -> dict[str, Any]: ...
