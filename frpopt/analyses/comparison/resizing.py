"""Gives every code the same load, and sizes the members for it."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from frpopt.analyses.cases import Case
from frpopt.analyses.comparison.needs import needs
from frpopt.analyses.loading import load_members
from frpopt.analyses.situations import Situations
from frpopt.analyses.sizing import SIZED_COLUMNS
from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.analyses.uncertainty.variables import as_specified
from frpopt.codes.code import Code
from frpopt.codes.common.spans import is_loaded
from frpopt.codes.factors import Factors, FactorValues
from frpopt.core.arrays import Array
from frpopt.files.study.loading import under
from frpopt.members.assessment import Assessment

METHOD = (
    "Sizing changes only the amount of reinforcement, and does not round it to whole bars or "
    "plies. The section, the spacing of stirrups and the share of top bars stay, and so does the "
    "size of a beam's bars and the number of a column's."
)


@dataclass(frozen=True)
class Reference:
    """The code against which the others are set, with those of its factors that are no axis."""

    code: Code
    overrides: FactorValues


@dataclass(frozen=True)
class Resized:
    table: xr.Dataset
    """What each usable design needs."""
    rows: Array
    batch: Batch
    """Those `rows`, for which some amount is enough, with that amount and their loads."""


def resize(judge: Judge, reference: Reference, case: Case) -> Resized:
    code, check, model = case.code, case.check, judge.model
    some = case.situations.take(np.flatnonzero(case.usable))
    values, count = code.values(some.overrides), len(some)
    m = some.member.replace(b=np.broadcast_to(some.member.b, count))
    own = np.broadcast_to(
        Assessment(code, m, values).governing_section(check).has(check.action), count
    )
    if not own.all():
        allowed = _allowed(judge, reference, case, some)
        m = m.replace(**{check.action: np.where(own, getattr(m, check.action), allowed)})

    found = needs(code, check, as_specified(code, model, m), values)
    sized = m.replace(**{n: v for n, v in found.member.columns.items() if n in SIZED_COLUMNS})
    spanned = own & is_loaded(m) & ~m.has(check.action)
    shares = {
        action: np.where(spanned, np.nan if action == "live" else 0.0, share)
        for action, share in some.shares.items()
    }
    loaded = load_members(code, check, sized, values, shares, model, to_limit=False)
    bears = own | m.has(check.action)
    rows = np.flatnonzero(np.isfinite(found.amount) & loaded.usable & bears)
    numbers = {"needed": found.amount, "needed_for_strength": found.for_strength}
    words = {
        "reinforcement": found.column,
        "governing": found.governing,
        "still_fails": found.still_fails,
        "unchecked": found.unchecked,
        "sized_for": np.where(own, "member", "reference").astype(object),
    }
    table = {name: ("dim_0", np.where(bears, v, np.nan)) for name, v in numbers.items()}
    table |= {name: ("dim_0", np.where(bears, v, "")) for name, v in words.items()}
    batch = judge.batch(code, check, str(np.ravel(m.member)[0]), loaded, count)
    return Resized(xr.Dataset(table), rows, batch.take(rows))


def _allowed(judge: Judge, reference: Reference, case: Case, some: Situations) -> Array:
    """This code's factored action under the nominal loads that the reference code just allows."""
    code, m = under(reference.code, case.labels["combinations"]), some.member
    if (check := code.find(case.check.name, str(np.ravel(m.member)[0]))) is None:
        return np.nan
    loaded = load_members(
        code, check, m, code.values(reference.overrides), some.shares, judge.model
    )
    factors = Factors(case.code.values(some.overrides), case.code.as_known(m), (check.name,))
    return np.where(loaded.usable, case.code.loads.factored(loaded.effects, factors), np.nan)
