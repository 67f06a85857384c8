"""What follows from the columns of each kind of table."""

import re

import numpy as np
import pandas as pd

from frpopt.codes.common.specimens import bond_stress, chord_modulus
from frpopt.codes.qualification import Specimens
from frpopt.core.arrays import Array, first_given
from frpopt.core.errors import InputError
from frpopt.core.shapes import bar_diameter, circle_area

_SURVIVED = (
    r"run.?out|surviv|censor|(\bno|\bnot|n't) (fail|ruptur|br[eo])|unfail|unbroken|intact|"
    r"stopped|ongoing|running|^(no?|false|0(\.0)?)$"
)
_ENVIRONMENTS = {
    "control": r"controls?\b|reference|un(exposed|conditioned|aged)|virgin|baseline|as.received",
    "freeze-thaw": r"freez|thaw",
    "soil": r"soil",
    "saltwater": r"salt|\bsea(\b|water)|saline|marine|nacl",
    "alkali": r"alkal|naoh|\bkoh|ca\(oh|pore",
    "exterior": r"exterior|weather|\buv\b|outdoor",
    "water": r"water|humid",
    "dry-heat": r"heat",
}


def matches(texts: Array, pattern: str) -> Array:
    return np.array([bool(re.search(pattern, text, re.IGNORECASE)) for text in texts], bool)


def layered(s: Specimens) -> Specimens:
    plies = np.nan_to_num(s["plies"], nan=1)
    return s.adding(thickness=first_given(s["thickness"], s["tf"] * plies))


def with_area(s: Specimens) -> Specimens:
    s = layered(s)
    if s.has("width") and s.has("db") and not s.has("thickness"):
        raise InputError("there is both a width and a diameter. If d is a thickness, rename it.")
    flat = s["width"] * s["thickness"]
    shape = np.select([np.isfinite(s["thickness"]), np.isfinite(s["db"])], ["sheet", "bar"], "")
    form = np.where(s.texts("form") == "", shape, s.texts("form"))
    size = np.where(form == "sheet", np.nan, first_given(s["db"], bar_diameter(s["area"])))
    area = first_given(s["area"], flat, circle_area(s["db"]))
    return s.adding(area=area, form=form, size=size)


def coupons(s: Specimens) -> Specimens:
    s = with_area(s)
    ffu = first_given(s["ffu"], s["load"] / s["area"])
    chord = chord_modulus(s["load1"], s["strain1"], s["load2"], s["strain2"], s["area"])
    ef = first_given(s["ef"], chord, ffu / s["strain"])
    ffu = first_given(ffu, ef * s["strain"])
    return s.adding(ffu=ffu, ef=ef, strain=first_given(s["strain"], ffu / ef))


def immersed(s: Specimens) -> Specimens:
    # S806 reads the water that the bars keep out, and CNR the rise that they cause.
    return s.adding(volume=first_given(s["volume"], np.abs(s["v1"] - s["v0"])), size=s["db"])


def pulled_out(s: Specimens) -> Specimens:
    perimeter = first_given(s["perimeter"], np.pi * s["db"])
    strength = first_given(s["bond_strength"], bond_stress(s["load"], perimeter, s["length"]))
    return s.adding(perimeter=perimeter, bond_strength=strength, size=perimeter / np.pi)


def pulled_off(s: Specimens) -> Specimens:
    area, failure = first_given(s["area"], circle_area(s["diameter"])), s.texts("failure")
    inside = matches(failure, "concrete|masonry|substrate")
    inside &= ~matches(failure, "interface|adhesi|mixed|frp|laminate")
    off = np.where(failure == "", np.nan, ~inside)
    return s.adding(area=area, stress=first_given(s["stress"], s["load"] / area), off_substrate=off)


def held(s: Specimens) -> Specimens:
    """Under a lasting or a repeated load."""
    s = with_area(s)
    ffu = first_given(s["ffu"], s["capacity"] / s["area"])
    stress = first_given(s["stress"], s["load"] / s["area"], s["ratio"] * ffu)
    ratio = first_given(s["ratio"], s["load"] / s["capacity"], stress / ffu)
    runout = (s["runout"] == 1) | (s["failed"] == 0) | matches(s.texts("failure"), _SURVIVED)
    return s.adding(
        ffu=ffu,
        capacity=first_given(s["capacity"], ffu * s["area"]),
        stress=stress,
        ratio=ratio,
        level=stress if np.isfinite(stress).any() else ratio,
        runout=runout,
    )


def relaxing(s: Specimens) -> Specimens:
    at_start = pd.Series(np.where(s["hours"] == 0, s["load"], s["initial_load"]))
    initial = first_given(s["initial_load"], at_start.groupby(s.ids).transform("first").to_numpy())
    ratio = first_given(s["kept"], 1 - s["loss"], s["load"] / initial)
    return s.adding(ratio=ratio, size=s["db"]).take(s["hours"] != 0)


def exposed(s: Specimens) -> Specimens:
    labels = s.texts("environment")
    known = [matches(labels, pattern) for pattern in _ENVIRONMENTS.values()]
    kind = np.select(known, list(_ENVIRONMENTS), np.where(labels == "", "", "other"))
    return coupons(s).adding(kind=np.where(s["hours"] == 0, "control", kind))


def _expansion(change: Array, length: Array, warming: Array, reference: Array) -> Array:
    """In millionths for each degree (S806 Eq. K-1)."""
    return reference + 1e6 * change / (length * warming)


def warmed(s: Specimens) -> Specimens:
    change = s["extension"] - np.nan_to_num(s["reference_extension"])
    cte = _expansion(change, s["length"], s["t2"] - s["t1"], np.nan_to_num(s["reference_cte"]))
    return with_area(s).adding(cte=first_given(s["cte"], cte))


def cracked(s: Specimens) -> Specimens:
    return s.adding(dc=first_given(s["dc"], s["h"] - s["d"]), size=s["db"])


def bent(s: Specimens) -> Specimens:
    return s.adding(moment=first_given(s["moment"], s["load"] * s["shear_span"] / 2))
