"""The codes that a command or a study can name."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from frpopt.codes.code import Code
from frpopt.codes.definition import Definition
from frpopt.core.errors import InputError, unknown
from frpopt.files.codes import code_ids, load_code

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

    from frpopt.files.plugins.reading import Plugin

ENTRY_POINTS = "frpopt.codes"
_RESERVED = ("reference",)
"""Model errors name their equation by a code's id, or by this."""


class Catalogue:
    """Installed plug-ins are looked for, and run, only when one of them may be meant."""

    def __init__(self) -> None:
        self._added: dict[str, Code] = {}
        self._loading: set[str] = set()
        self.modules: dict[str, str] = {}
        """Digests of the Python behind the plug-ins that is in no file of a study."""

    @cached_property
    def _installed(self) -> dict[str, "EntryPoint"]:
        from importlib.metadata import entry_points

        return {entry.name: entry for entry in entry_points(group=ENTRY_POINTS)}

    @property
    def ids(self) -> list[str]:
        return list(dict.fromkeys([*code_ids(), *self._added, *self._installed]))

    def add(self, plugin: "Plugin", installed: bool = False) -> None:
        self.modules |= plugin.modules
        for definition in plugin.definitions:
            self._build(definition, installed)

    def _build(self, definition: Definition, installed: bool) -> None:
        from frpopt.files.plugins.building import Builder

        builder = Builder(definition, self.get)
        code_id = builder.keys.id
        if code_id in _RESERVED or (code_id in self.ids and not installed):
            builder.fail(
                ["id"],
                f"{code_id!r} is taken. Choose an id of your own, so that no result or model error "
                "of one code passes for the other's; `base` names a code to inherit from.",
            )
        self._added[code_id] = builder.code()

    def get(self, typed: str) -> Code:
        code_id = typed.strip().lower()
        if code_id in code_ids():
            return load_code(code_id)
        if code_id not in self._added:
            if code_id not in self._installed:
                raise InputError(unknown("code", typed, self.ids))
            self._load_installed(code_id)
        return self._added[code_id]

    def _load_installed(self, code_id: str) -> None:
        from frpopt.files.plugins.reading import installed_plugin

        if code_id in self._loading:
            raise InputError(f"{code_id} is among its own bases. Name another code.")
        self._loading.add(code_id)
        self.add(installed_plugin(self._installed[code_id]), installed=True)

    def select(self, ids: Iterable[str]) -> list[Code]:
        return list({code.id: code for code in map(self.get, ids)}.values())

    def check_name(self, typed: str, codes: Sequence[Code]) -> str:
        """The name of a check that some code has, though perhaps none of `codes`."""
        name = typed.strip().lower().replace("_", "-")
        if not any(name in code.check_names for code in codes):
            known = self.select([*code_ids(), *self._added])
            valid = dict.fromkeys(n for code in known for n in code.check_names)
            if name not in valid:
                raise InputError(unknown("check", typed, valid))
        return name


def catalogue(plugins: Sequence[Path] = ()) -> Catalogue:
    """The shipped and installed codes, and those that these files add, each after its base."""
    available = Catalogue()
    for path in {Path(path).resolve(): Path(path) for path in plugins}.values():
        from frpopt.files.plugins.reading import read_plugin  # slow, and seldom needed

        available.add(read_plugin(path))
    return available
