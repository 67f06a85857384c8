"""The files that a study reads, and the places in them that messages name."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import NoReturn

from frpopt.core.errors import InputError, unknown
from frpopt.files import limits
from frpopt.files.schema import KeyPath, M, loose, validated
from frpopt.files.shipped import CONFIGS, names_in
from frpopt.files.text import read_bytes
from frpopt.files.toml import line_of, read_toml


def place_in(path: Path, keys: KeyPath) -> str:
    line = line_of(path, keys) if keys else None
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
    """Files that are not beside the study: shipped ones, and those unpacked from a result."""

    def place(self, keys: KeyPath) -> str:
        wanted = list(map(loose, keys))
        for changed in self.set_keys:
            if wanted[: len(changed)] == list(map(loose, changed)):
                return "--set " + ".".join(map(str, keys))
            if keys and wanted == [loose(changed[0])] and not line_of(self.study, keys):
                return "--set " + ".".join(changed)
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
            if str(error).startswith((f"{self.study},", "--set ")):
                raise
            raise InputError(f"{self.place(keys)}: {str(error).lstrip(':, ')}") from None

    def path(self, name: str, keys: KeyPath) -> Path:
        """The file that the study names at `keys`, relative to the study's own folder."""
        typed = Path(name.replace("\\", "/")).expanduser()
        path = self.moved.get(name) or self.study.parent / typed
        try:
            self.files[name] = read_bytes(path, limits.TABLE_BYTES)
        except InputError as error:
            start = "" if path.exists() else " Paths start at the study's folder."
            self.fail(keys, f"{error}{start}")
        return path

    def config(self, model: type[M], folder: str, what: str, name: str, keys: KeyPath) -> M:
        """A user's file, or one in `configs/` by its name. A result holds either."""
        if not name.lower().endswith(".toml"):
            file, valid = f"{folder}/{name.lower()}.toml", names_in(CONFIGS / folder)
            shipped = f"frpopt:configs/{file}"
            if shipped not in self.moved and name.lower() not in valid:
                self.fail(keys, unknown(what, name, valid))
            self.moved.setdefault(shipped, CONFIGS / file)
            name = shipped
        path = self.path(name, keys)
        return validated(model, read_toml(path), partial(place_in, path))


class Faults:
    """Gathers the faults of steps that do not depend on each other, to list them together."""

    def __init__(self) -> None:
        self._found: list[str] = []

    @contextmanager
    def noted(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._found.append(str(error))

    def __bool__(self) -> bool:
        return bool(self._found)

    def refuse(self) -> None:
        if self._found:
            raise InputError("\n".join(dict.fromkeys(self._found)))
