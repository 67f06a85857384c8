"""What the jobs share."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from frpopt.core.errors import FrpoptWarning
from frpopt.files.catalogue import Catalogue, catalogue


def listed(names: str | Sequence[Any] | None) -> list[Any]:
    return [names] if isinstance(names, str | Path) else list(() if names is None else names)


def catalogue_with(plugins: Sequence[str | Path]) -> Catalogue:
    return catalogue([Path(plugin) for plugin in listed(plugins)])


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """Keeps our warnings for the report, even those that the caller has silenced."""
    caught: list[warnings.WarningMessage] = []
    noted: list[str] = []

    def note(message: Warning | str, category: type[Warning], *place: Any) -> None:
        caught.append(warnings.WarningMessage(message, category, place[0], place[1]))
        if issubclass(category, FrpoptWarning):
            noted.append(str(message))

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", FrpoptWarning)
            warnings.showwarning = note  # type: ignore[assignment]
            yield noted
    finally:
        for item in {str(item.message): item for item in caught}.values():
            warnings.warn_explicit(item.message, item.category, item.filename, item.lineno)
