"""Turns a plug-in's definition into a code, or refuses it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, NoReturn, get_args

from pydantic import BeforeValidator, Field

from frpopt.codes.check import Check
from frpopt.codes.code import Characteristic, Code
from frpopt.codes.definition import Definition, with_checks, with_value
from frpopt.codes.factors import Factor, FactorKind
from frpopt.core.columns import COLUMNS
from frpopt.core.errors import InputError
from frpopt.files.codes import LARGEST_FACTOR, load_rules, load_set_names
from frpopt.files.plugins.vetting import NAME, tried, watched
from frpopt.files.schema import KeyPath, Listed, Section, dotted, one_of, validated
from frpopt.files.statistics import PRODUCT_DEVIATIONS
from frpopt.files.study.inputs import place_in

_FIBRES = tuple(COLUMNS["fibre"].choices)


class NewFactor(Section):
    value: float
    kind: Annotated[str, one_of("kind of factor", *get_args(FactorKind))]
    meaning: str = ""
    source: str = ""
    cases: dict[str, float] = {}


def _dotted(table: Any) -> Any:
    """A table with a `value` is a whole factor."""
    return dotted(table, marks=("value",))


class Keys(Section):
    """Of a variant's TOML file, and of `define_code`."""

    format: int = Field(1, le=1)
    id: str
    title: str = ""
    base: str | None = None
    loads: str | None = None
    fibres: Listed[Annotated[str, one_of("fibre", *_FIBRES)]] | None = None
    strength_deviations: float | None = Field(None, ge=0, le=5)
    modulus_deviations: float | None = Field(None, ge=0, le=5)
    factors: Annotated[dict[str, Any], BeforeValidator(_dotted)] = {}


class Builder:
    """`find` gives the code that a definition names as its base."""

    def __init__(self, definition: Definition, find: Callable[[str], Code]) -> None:
        self._definition, self._find = definition, find
        self._is_toml = definition.place.lower().endswith(".toml")
        self._file = definition.place.rpartition(", line ")[0] or definition.place
        self._source = f"the plug-in {Path(self._file).name}"
        self.keys = validated(Keys, definition.keys, self.place)
        if not NAME.fullmatch(self.keys.id):
            self.fail(
                ["id"], f"{self.keys.id!r} will not do. Use lower-case letters, digits and -."
            )

    def place(self, keys: KeyPath) -> str:
        if self._is_toml:
            return place_in(Path(self._file), keys)
        return ", ".join(filter(None, [self._definition.place, ".".join(map(str, keys))]))

    def fail(self, keys: KeyPath, message: str) -> NoReturn:
        raise InputError(f"{self.place(keys)}: {message}")

    def _at(self, keys: KeyPath, step: Callable[[str], Any], argument: str) -> Any:
        try:
            return step(argument)
        except InputError as error:
            self.fail(keys, str(error))

    def code(self) -> Code:
        own = self._checks()
        code = self._inherited()
        checks = with_checks(code.checks, own)
        code = self._with_factors(replace(code, checks=checks))
        vetted = {id(check): tried(code, check) for check in own}
        gone = [
            old.coverage_row
            for old in (code.base.checks if code.base else ())
            if not _kept(old, code)
        ]
        rows = [row for row in code.clauses if row not in gone]
        return replace(
            code,
            checks=tuple(vetted.get(id(check), check) for check in checks),
            clauses=tuple(dict.fromkeys([*rows, *(check.coverage_row for check in own)])),
        )

    def _checks(self) -> list[Check]:
        checks = self._definition.checks
        for check in checks:
            if not isinstance(check, Check):
                name = getattr(check, "__name__", check)
                self.fail(["checks"], f"{name!r} is no check. Put @check(...) above its function.")
        covered = [(check.name, kind) for check in checks for kind in check.members]
        for name, kind in covered:
            if covered.count((name, kind)) > 1:
                self.fail(["checks"], f"two checks are named {name!r} for a {kind}. Keep one.")
        return [watched(check, self._file) for check in checks]

    def _inherited(self) -> Code:
        """With the base's checks and factors, if there is one."""
        keys = self.keys
        loads = keys.loads and self._at(["loads"], load_rules, keys.loads)
        if keys.base is not None:
            base = self._at(["base"], self._find, keys.base)
            code = replace(base, base=base, loads=loads or base.loads)
        elif not self._definition.checks:
            self.fail([], 'name the code that this one varies, as `base = "csa-s806-12"`.')
        elif not loads:
            self.fail([], 'a code with no `base` must name its loads, as `loads="eurocode"`.')
        else:
            usual = Characteristic(PRODUCT_DEVIATIONS, 0, "assumed: as in a study's `ffu` and `ef`")
            code = Code(keys.id, "", (), {}, loads, _FIBRES, usual)
        given = keys.model_dump(include={"strength_deviations", "modulus_deviations"})
        if changed := {name: value for name, value in given.items() if value is not None}:
            rule = replace(code.characteristic, source=self._source, **changed)
            code = replace(code, characteristic=rule)
        fibres = tuple(keys.fibres or code.fibres)
        return replace(code, id=keys.id, title=keys.title or keys.id, fibres=fibres)

    def _with_factors(self, code: Code) -> Code:
        entries = self.keys.factors.items()
        for key, entry in sorted(entries, key=lambda item: item[0].count(".")):
            keys, (name, *cases) = ["factors", *key.split(".")], key.split(".")
            if isinstance(entry, Mapping):
                factor = self._new_factor(key, entry)
                code = _with_factor(code, name, factor)
                for case in factor.cases:
                    self._at(keys, code.validate_key, f"{name}.{case}")
            else:
                self._at(keys, code.validate_key, key)
                if isinstance(entry, bool) or not isinstance(entry, int | float):
                    self.fail(keys, f"{entry!r} is not a number. Give one value.")
                factor = with_value(code.factors[name], cases, float(entry), self._source)
                code = _with_factor(code, name, factor)
            for value in () if factor.kind == "coefficient" else _values(factor):
                if not 0 < value <= LARGEST_FACTOR:
                    self.fail(keys, f"{value:g} cannot be a factor. Give a ratio, as 0.65 for 65%.")
        return code

    def _new_factor(self, name: str, entry: Mapping[str, Any]) -> Factor:
        keys = ["factors", name]
        if (
            not name.isidentifier()
            or name.startswith("_")
            or name in ("used", "used_for_stirrups", "of_stirrups")
        ):
            self.fail(keys, f"a check could not read f.{name}. Choose another name.")
        if any(name in load_rules(loads).factors for loads in load_set_names()):
            self.fail(keys, f"{name} is a load factor. Give it a number, or choose another name.")
        new = validated(NewFactor, entry, lambda inner: self.place([*keys, *inner]))
        return replace(Factor(**new.model_dump()), source=new.source or self._source)


def _with_factor(code: Code, name: str, factor: Factor) -> Code:
    if name in code.loads.factors:
        return code.with_loads(replace(code.loads, factors={**code.loads.factors, name: factor}))
    return replace(code, own_factors={**code.own_factors, name: factor})


def _values(factor: Factor) -> list[float]:
    return [factor.value, *factor.cases.values()]


def _kept(old: Check, code: Code) -> bool:
    return any(check.compute is old.compute for check in code.checks)
