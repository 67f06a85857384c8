"""A code as a plug-in describes it, and other values for the factors that it inherits."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from frpopt.codes.check import Check
from frpopt.codes.factors import Factor
from frpopt.core.columns import COLUMNS


@dataclass(frozen=True, eq=False)
class Definition:
    """Not yet vetted. `keys` are those of a variant's TOML file."""

    keys: Mapping[str, object]
    place: str
    checks: Sequence[Check] = field(default_factory=tuple)


def with_value(factor: Factor, cases: Sequence[str], value: float, source: str) -> Factor:
    """As in a study: the value holds for every member that it fits, whatever cases there were."""
    if not cases:
        return replace(factor, value=value, cases={}, source=source)
    kept = {}
    for key, old in factor.cases.items():
        own = key.split(".")
        if set(cases) <= set(own):
            continue
        kept[key] = old
        # The more specific key wins, so where both fit the new value needs a key of its own.
        if len(own) > len(cases) and _can_coincide(both := dict.fromkeys([*cases, *own])):
            kept[".".join(both)] = value
    said = f"{factor.source}; for {'.'.join(cases)}, {source}"
    return replace(factor, cases=kept | {".".join(cases): value}, source=said)


def _can_coincide(cases: Iterable[str]) -> bool:
    return all(len(set(cases) & set(COLUMNS[name].choices)) < 2 for name in ("fibre", "exposure"))


def with_checks(inherited: Sequence[Check], own: Sequence[Check]) -> tuple[Check, ...]:
    """A check takes the place of its namesake, for the types of member that it covers."""
    merged: list[Check] = []
    for old in inherited:
        rivals = [new for new in own if new.name == old.name]
        left = tuple(kind for kind in old.members if all(kind not in c.members for c in rivals))
        merged += [*rivals, *([replace(old, members=left)] if left else [])]
    return tuple({id(check): check for check in [*merged, *own]}.values())
