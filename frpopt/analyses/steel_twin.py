"""The same section under the same loads, with steel bars to the limit of the parent code."""

from dataclasses import dataclass, replace

import numpy as np

from frpopt.analyses.reference import Truth, code_truth
from frpopt.analyses.reference.flexure import CRUSHING_STRAIN, IN_PLACE_STRENGTH
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.codes.check import BEAMS
from frpopt.codes.code import Code
from frpopt.codes.evaluate import resistance
from frpopt.codes.factors import Factors
from frpopt.codes.parents.steel import crushed
from frpopt.core.arrays import Array
from frpopt.core.member import Member
from frpopt.files.parents import parent_of
from frpopt.files.study.uncertainty import shipped_model_errors, shipped_statistics
from frpopt.mechanics.concrete import ParabolaRectangle
from frpopt.mechanics.roots import find_root

TWIN = "steel twin"
TWIN_METHOD = (
    "A steel twin has the member's section, concrete and loads, and the area of steel that exactly "
    "meets the parent code, whose rules were not checked against their text. Where that would call "
    "for compression steel, it has the most steel allowed without, and loads to suit. Its steel "
    "does not corrode."
)
_SECTION = ("member", "b", "h", "d", "bf", "hf", "fc", "precast")


@dataclass(frozen=True)
class Twin:
    parent: Code
    batch: Batch
    """To be solved by the `twin_judge`."""
    capped: Array
    """The parent allows too little steel for the member's loads, so the twin's are lower."""


def twin_judge(judge: Judge) -> Judge:
    """The study's concrete, geometry and loads; the steel model error; and a scatter of steel."""
    usual = shipped_statistics("default").variables
    changes = {
        "variables": {name: usual[name] for name in ("fy", "a_s")} | judge.model.variables,
        "model_errors": [entry for entry in shipped_model_errors() if entry.model == TWIN],
        "mode_errors": {},
    }
    return replace(judge, model=judge.model.model_copy(update=changes))


def steel_twin(judge: Judge, code: Code, batch: Batch, fy: float | None = None) -> Twin | None:
    """The twins of beams or slabs in flexure; None for others, and where no parent is known."""
    parent, m = parent_of(code), batch.member
    if parent is None or batch.truth.check != "flexure" or not np.all(np.isin(m.member, BEAMS)):
        return None
    (check,), values = parent.code.checks, parent.code.values()
    section = Member({name: m.columns[name] for name in _SECTION if name in m.columns})
    section = section.replace(fy=float(fy or parent.fy))
    factors = Factors(values, section, (check.name,))
    moment = parent.code.loads.factored(batch.effects, factors)

    def axis_excess(area: Array) -> Array:
        return parent.axis_used(section.replace(a_s=area), factors) - 1

    def strength(area: Array) -> Array:
        return resistance(parent.code, check, section.replace(a_s=area), values)

    whole = np.broadcast_to(np.fmax(m.b, m.bf) * m.d, len(batch))
    most = find_root(axis_excess, 0.0, whole, 0.02 * whole)
    area = find_root(lambda a: strength(a) / moment - 1, 0.0, most, moment / (section.fy * m.d))
    share = strength(area) / moment
    effects = {action: effect * share for action, effect in batch.effects.items()}
    truth = Truth(TWIN, check.name, "strain compatibility", {"yield": _true_moment})
    if judge.keys.uncertainty.resistance == "code":
        truth = replace(code_truth(parent.code, check), model=TWIN)
    twins = Batch(truth, section.replace(a_s=area), effects, batch.load_statistics)
    return Twin(parent.code, twins, share < 1 - 1e-6)


def _true_moment(m: Member) -> Array:
    """With the concrete of the reference model for FRP bars."""
    return crushed(m, ParabolaRectangle(IN_PLACE_STRENGTH * m.fc), CRUSHING_STRAIN, m.fy).moment
