"""What no command may do to the folder that `--out` names."""

from collections.abc import Iterable
from pathlib import Path

from frpopt.core.errors import InputError


def require_folder_apart(folder: Path, source: object, written: Iterable[str]) -> None:
    """Refuses a file, and a folder in which the patterns `written` match the table being read."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--out: {folder} is a file. Name a folder.")
    replaced = (path.resolve() for pattern in written for path in folder.glob(pattern))
    if isinstance(source, str | Path) and Path(source).resolve() in replaced:
        raise InputError(
            f"--out: the results would replace the table {source}. Name another folder."
        )
