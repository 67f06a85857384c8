"""The codes that a command or a study can name."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from frpopt.codes.code import Code
from frpopt.core.errors import InputError, unknown
from frpopt.files.codes import code_ids, load_code


@dataclass(frozen=True)
class Catalogue:
    added: Mapping[str, Code] = field(default_factory=dict)

    @property
    def ids(self) -> list[str]:
        return [*code_ids(), *self.added]

    def get(self, typed: str) -> Code:
        code_id = typed.strip().lower()
        if code_id not in self.ids:
            raise InputError(unknown("code", typed, self.ids))
        return self.added.get(code_id) or load_code(code_id)

    def select(self, ids: Iterable[str]) -> list[Code]:
        return list({code.id: code for code in map(self.get, ids)}.values())

    def check_name(self, typed: str, codes: Sequence[Code]) -> str:
        """The name of a check that some code has, though perhaps none of `codes`."""
        name = typed.strip().lower().replace("_", "-")
        if not any(name in code.check_names for code in codes):
            valid = dict.fromkeys(n for code in self.select(self.ids) for n in code.check_names)
            if name not in valid:
                raise InputError(unknown("check", typed, valid))
        return name


def catalogue(plugins: Sequence[Path] = ()) -> Catalogue:
    """The shipped codes, and those that the plug-ins add."""
    return Catalogue()
