"""True resistances: what a member really carries, before its model error."""

import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from frpopt.analyses.reference import flexure, punching, shear
from frpopt.analyses.reference.fitted import FittedModel
from frpopt.codes.check import BEAMS, Check, Remarks, Resistance
from frpopt.codes.code import Code
from frpopt.codes.evaluate import anywhere, compute, resistance
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.errors import InputError
from frpopt.core.member import Member
from frpopt.core.table_view import TableView
from frpopt.files.codes import code_ids, load_code
from frpopt.files.expressions import parse
from frpopt.files.shipped import CONFIGS
from frpopt.files.statistics import ModelError

REFERENCE = "reference"
FITTED_MODELS = (shear.MODEL, punching.MODEL)


@dataclass(frozen=True)
class Truth:
    model: str
    """Whose model error applies: "reference", or the id of the code whose equation this is."""
    check: str
    description: str
    modes: Mapping[str, Callable[[Member], Array]]
    """The resistance in each failure mode. The member fails when any is exceeded."""
    predicted_mode: Callable[[Member], Array] = lambda m: np.str_("")
    notes: Callable[[Member], Remarks] = lambda m: ()
    """Why the resistance of some members deserves less trust."""

    def resistance(self, m: Member) -> Array:
        return np.minimum.reduce(np.broadcast_arrays(*(mode(m) for mode in self.modes.values())))


def code_truth(code: Code, check: Check) -> Truth:
    """The classical choice: the code's own nominal equation."""
    values = code.values(nominal=True)

    def in_mode(mode: Resistance, m: Member) -> Array:
        m = code.as_known(m)
        return mode(m, Factors(values, m, (check.name,)))

    def beyond(m: Member) -> Remarks:
        return compute(code, check, m, values).not_covered

    modes = {name: partial(in_mode, mode) for name, mode in check.modes.items()}
    return Truth(
        code.id,
        check.name,
        f"the nominal equation of {code.title}",
        modes or {check.name: lambda m: resistance(code, check, m, values)},
        lambda m: compute(code, check, m, values).mode,
        beyond,
    )


def reference_truth(kind: str, check: str, fits: Sequence[ModelError]) -> Truth | None:
    """The best estimate against which every code is judged. `fits` hold its coefficients."""
    if kind in BEAMS and check == "flexure":
        return Truth(REFERENCE, check, flexure.DESCRIPTION, flexure.MODES, flexure.predicted_mode)
    for model in FITTED_MODELS:
        if kind in model.members and check == model.check:
            return _with_stand_in(_fitted_truth(model, fits), model.not_covered, kind)
    truth = _equation(kind, check)
    if truth is None or (gap := _choices()["gaps"].get(truth.model, {}).get(check)) is None:
        return truth
    lacks = parse(gap["where"])
    return _with_stand_in(truth, lambda m: [(lacks(TableView(m)), gap["reason"])], kind)


def _fitted_truth(model: FittedModel, fits: Sequence[ModelError]) -> Truth:
    own = [fit for fit in fits if (fit.model, fit.check) == (REFERENCE, model.check)]
    coefficients = {name: value for fit in own for name, value in fit.coefficients.items()}
    if odd := sorted(coefficients.keys() ^ set(model.names)):
        raise InputError(
            f"the coefficients of the reference {model.check} model do not fit this version of "
            f"frpopt, as to {', '.join(odd)}. Write the model-error file again: `frpopt validate`."
        )
    modes = {model.check: partial(model.resistance, coefficients)}
    return Truth(REFERENCE, model.check, model.description, modes, notes=model.notes)


def _with_stand_in(truth: Truth, gaps: Callable[[Member], Remarks], kind: str) -> Truth:
    """Members that `truth` knows nothing of take one code's equation, whichever designed them."""

    def stand_in() -> Truth | None:
        return _equation(kind, truth.check, truth.model)

    def either(own: Callable[[Member], Array], other: str, m: Member) -> Array:
        beyond = anywhere(gaps(m))
        if not np.any(beyond) or (found := stand_in()) is None:
            return own(m)
        return np.where(beyond, getattr(found, other)(m), own(m))

    def notes(m: Member) -> Remarks:
        beyond = anywhere(gaps(m))
        if not np.any(beyond) or (found := stand_in()) is None:
            return truth.notes(m)
        return [
            *((where & ~beyond, text) for where, text in truth.notes(m)),
            *((where, f"{text}, so {found.description} stands in") for where, text in gaps(m)),
        ]

    modes = {name: partial(either, mode, "resistance") for name, mode in truth.modes.items()}
    predicted = partial(either, truth.predicted_mode, "predicted_mode")
    return replace(truth, modes=modes, predicted_mode=predicted, notes=notes)


def _equation(kind: str, check: str, apart_from: str = "") -> Truth | None:
    """Of the code named for this check, or else the first that was checked against its standard."""
    named = _choices().get(kind, {}).get(check)
    ids = [named] if named not in (None, apart_from) else code_ids()
    for code in sorted(map(load_code, ids), key=lambda code: bool(code.caveat)):
        if code.id != apart_from and (found := code.find(check, kind)) is not None:
            return code_truth(code, found)
    return None


@cache
def _choices() -> dict[str, dict[str, Any]]:
    return tomllib.loads((CONFIGS / "reference-equations.toml").read_text(encoding="utf-8"))
