"""Fits the coefficients of a reference model, and judges it on tests that it has not seen."""

import numpy as np
from scipy.optimize import least_squares

from frpopt.analyses.reference.fitted import Coefficients, FittedModel
from frpopt.core.arrays import Array
from frpopt.core.errors import AnalysisError
from frpopt.core.member import Member

DECIMALS = 3


def fit_coefficients(
    model: FittedModel, m: Member, measured: Array, start: Coefficients | None = None
) -> dict[str, float]:
    """Least squares on the logarithms, stage by stage: a later class cannot bend an earlier one."""
    limits = {name: pair for _, bounds in model.stages for name, pair in bounds.items()}
    found = dict(start or {name: _first_guess(*pair) for name, pair in limits.items()})
    for concerns, bounds in model.stages:
        rows = np.flatnonzero(np.broadcast_to(concerns(m), m.shape))
        if len(rows) <= len(bounds):
            raise AnalysisError(f"{len(rows)} tests are too few to fit {', '.join(bounds)}.")
        found |= _fit_stage(model, found, dict(bounds), m.take(rows), measured[rows])
    return found


def _first_guess(low: float, high: float) -> float:
    """Well inside the bounds, since a term that starts switched off has no gradient."""
    return low + min((high - low) / 2, 2) if np.isfinite(low) else 0


def _fit_stage(
    model: FittedModel,
    known: dict[str, float],
    bounds: dict[str, tuple[float, float]],
    m: Member,
    measured: Array,
) -> dict[str, float]:
    def residuals(values: Array) -> Array:
        return np.log(
            measured / model.resistance(known | dict(zip(bounds, values, strict=True)), m)
        )

    low, high = np.transpose(list(bounds.values()))
    solution = least_squares(residuals, [known[name] for name in bounds], bounds=(low, high))
    if not solution.success:
        raise AnalysisError(f"the fit of {', '.join(bounds)} did not converge.")
    return dict(zip(bounds, solution.x.round(DECIMALS).tolist(), strict=True))


def held_out(model: FittedModel, m: Member, measured: Array, series: Array) -> Array:
    """Test / prediction, each from a fit that leaves out the whole of the test's series."""
    whole, ratios = fit_coefficients(model, m, measured), np.empty(len(measured))
    for label in np.unique(series):
        out, kept = np.flatnonzero(series == label), np.flatnonzero(series != label)
        coefficients = fit_coefficients(model, m.take(kept), measured[kept], whole)
        ratios[out] = measured[out] / model.resistance(coefficients, m.take(out))
    return ratios
