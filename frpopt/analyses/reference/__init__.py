"""True resistances: what a member really carries, before its model error."""

import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from frpopt.analyses.reference import flexure, punching, shear
from frpopt.analyses.reference.fitted import FittedModel
from frpopt.codes.check import BEAMS, Check, Remarks, Resistance
from frpopt.codes.code import Code
from frpopt.codes.evaluate import compute, resistance
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.errors import InputError
from frpopt.core.member import Member
from frpopt.files.codes import code_ids, load_code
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
    not_covered: Callable[[Member], Remarks] = lambda m: ()
    """The members for which `modes` give a number that must not be used."""
    notes: Callable[[Member], Remarks] = lambda m: ()

    def resistance(self, m: Member) -> Array:
        return np.minimum.reduce(np.broadcast_arrays(*(mode(m) for mode in self.modes.values())))


def code_truth(code: Code, check: Check) -> Truth:
    """The classical choice: the code's own nominal equation."""
    values = code.values(nominal=True)

    def in_mode(mode: Resistance, m: Member) -> Array:
        m = code.as_known(m)
        return mode(m, Factors(values, m, (check.name,)))

    modes = {name: partial(in_mode, mode) for name, mode in check.modes.items()}
    return Truth(
        code.id,
        check.name,
        f"the nominal equation of {code.title}",
        modes or {check.name: lambda m: resistance(code, check, m, values)},
        lambda m: compute(code, check, m, values).mode,
    )


def reference_truth(kind: str, check: str, fits: Sequence[ModelError]) -> Truth | None:
    """The best estimate against which every code is judged. `fits` hold its coefficients."""
    if kind in BEAMS and check == "flexure":
        return Truth(REFERENCE, check, flexure.DESCRIPTION, flexure.MODES, flexure.predicted_mode)
    for model in FITTED_MODELS:
        if kind in model.members and check == model.check:
            return _fitted_truth(model, fits)
    named = _reference_equations().get(kind, {}).get(check)
    candidates = [load_code(code_id) for code_id in ([named] if named else code_ids())]
    for code in sorted(candidates, key=lambda code: bool(code.caveat)):
        if (found := code.find(check, kind)) is not None:
            return code_truth(code, found)
    return None


def _fitted_truth(model: FittedModel, fits: Sequence[ModelError]) -> Truth:
    own = [fit for fit in fits if (fit.model, fit.check) == (REFERENCE, model.check)]
    coefficients = {name: value for fit in own for name, value in fit.coefficients.items()}
    if odd := sorted(coefficients.keys() ^ set(model.names)):
        raise InputError(
            f"the coefficients of the reference {model.check} model do not fit this version of "
            f"frpopt, as to {', '.join(odd)}. Write the model-error file again: `frpopt validate`."
        )
    modes = {model.check: partial(model.resistance, coefficients)}
    return Truth(
        REFERENCE,
        model.check,
        model.description,
        modes,
        not_covered=model.not_covered,
        notes=model.notes,
    )


@cache
def _reference_equations() -> dict[str, dict[str, str]]:
    return tomllib.loads((CONFIGS / "reference-equations.toml").read_text(encoding="utf-8"))
