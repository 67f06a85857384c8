"""The files that a study reads, and the places in them that messages name."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn

from frpopt.core.errors import InputError
from frpopt.files.schema import KeyPath
from frpopt.files.toml import line_of


def place_in(path: Path, keys: KeyPath) -> str:
    names = [key for key in keys if isinstance(key, str)]
    line = line_of(path, tuple(names)) if names else None
    dotted = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys)[1:]
    return ", ".join(part for part in (str(path), line and f"line {line}", dotted) if part)


@dataclass
class Inputs:
    """Every file goes through `path`, so that a result can hold it and a change is noticed."""

    study: Path
    set_keys: list[tuple[str, ...]] = field(default_factory=list)
    """The keys that `--set` changed."""
    files: dict[str, bytes] = field(default_factory=dict)
    moved: dict[str, Path] = field(default_factory=dict)
    """For a stored study: where each of its files was unpacked."""

    def place(self, keys: KeyPath) -> str:
        if any(tuple(keys[: len(changed)]) == changed for changed in self.set_keys):
            return "--set " + ".".join(map(str, keys))
        if not self.study.is_file():  # a stored study has no lines
            return ", ".join(filter(None, [str(self.study), ".".join(map(str, keys))]))
        return place_in(self.study, keys)

    def fail(self, keys: KeyPath, message: str) -> NoReturn:
        raise InputError(f"{self.place(keys)}: {message}")

    @contextmanager
    def at(self, keys: KeyPath) -> Iterator[None]:
        """Puts the place in front of an error from code that does not know it."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.place(keys)}: {str(error).lstrip(':, ')}") from None

    def path(self, name: str, keys: KeyPath) -> Path:
        """The file that the study names at `keys`, relative to the study's own folder."""
        typed = Path(name.replace("\\", "/")).expanduser()
        path = self.moved.get(name) or self.study.parent / typed
        try:
            self.files[name] = path.read_bytes()
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            self.fail(keys, f"cannot read {path}: {reason}. Paths start at the study's folder.")
        return path
