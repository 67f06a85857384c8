"""Short-term tests of bars: Annexes A, C, D, G, K, L and S."""

from math import nan

import numpy as np

from frpopt.codes.clause import clause
from frpopt.codes.code import Code
from frpopt.codes.common import composites, specimens
from frpopt.codes.common.bars import bar_section
from frpopt.codes.csa_s806_12 import materials
from frpopt.codes.qualification import (
    Findings,
    Measured,
    Plot,
    Result,
    Specimens,
    enough,
    only_for,
    rule,
)
from frpopt.core.arrays import Array, first_given
from frpopt.core.shapes import bar_diameter
from frpopt.mechanics.elastic import cracked

LARGEST_EXPANSION = 40.0
WIDEST_CRACK = 0.7
SPECIMEN_LENGTH = 290.0


@rule("tensile")
def tensile(s: Specimens, code: Code) -> Findings:
    strain = 100 * s.below_mean("strain", code.characteristic.strength_deviations)
    note = f"taken as the characteristic value; the mean is {100 * s.mean('strain'):.3g}%"
    note = note if s.has("strain") else "needs ef or strain"
    least = 100 * materials.MIN_RUPTURE_STRAIN
    limit = Result("rupture strain", strain, "%", "7.1.5.4 (a)", note, minimum=least)
    yield enough(len(s), 5, "F.8.1" if s.label("form") == "sheet" else "C.4.3")
    yield from only_for("bar", s, "7.1.5.4", [limit])
    yield from only_for(
        "sheet", s, "Table 3", composites.set_size(s, specimens.TENSILE, 20, "Table 3")
    )


@clause("Annex A, Eq. A7-1", "A", "mm²")
def displaced_area(millilitres: Array, length: Array) -> Array:
    """Area of a bar from the water that it displaces."""
    return 1000 * millilitres / length


@clause("Annex A, Table A.1", "n")
def pieces_to_immerse(db: Array) -> Array:
    """Number of pieces of bar for a measurement of area."""
    return np.select([db < 10.5, db < 14.5, db < 18.5], [8, 6, 3], 1)


@rule("area")
def area(s: Specimens, code: Code) -> Findings:
    mean = displaced_area(s["volume"].sum(), s["length"].sum())
    diameter = bar_diameter(mean)
    yield Result("area", mean, "mm²", "Eq. A7-1", "over the combined length", len(s))
    yield Result("equivalent diameter", diameter, "mm", "A.2")
    pieces = first_given(s["pieces"], np.maximum(np.round(s["length"] / SPECIMEN_LENGTH), 1))
    least = pieces_to_immerse(first_given(s.mean("db"), diameter))
    yield enough(int(pieces.sum()), int(least), "Table A.1")


@clause("Annex D, Eq. D-1", "f_bend", "MPa")
def bend_strength(load: Array, area: Array) -> Array:
    """Tested strength of a stirrup at its bends, whose two legs share the load."""
    return load / (2 * area)


@clause("Annex D, Eq. D-2", "χ")
def bend_reduction(at_bend: Array, straight: Array) -> Array:
    """Share of the straight bar's strength that a bend keeps."""
    return at_bend / straight


@rule("bend")
def bend(s: Specimens, code: Code) -> Findings:
    strength = first_given(s["ffb"], bend_strength(s["load"], s["area"]))
    yield Measured("bend strength", strength, "MPa", "Eq. D-1")
    yield Measured("reduction factor", bend_reduction(strength, s["ffu"]), "", "Eq. D-2")
    yield enough(len(s), 5, "D.5.2")


@rule("pull-out")
def pull_out(s: Specimens, code: Code) -> Findings:
    for slip, column in ((0.05, "load_005"), (0.10, "load_010"), (0.25, "load_025")):
        stress = specimens.bond_stress(s[column], s["perimeter"], s["length"])
        yield Measured(f"bond stress at {slip:.2f} mm of slip", stress, "MPa", "G.7.3")
    yield enough(len(s), 5, "G.4.1.1")


@rule("expansion")
def expansion(s: Specimens, code: Code) -> Findings:
    direction = s.label("direction")
    if direction != "longitudinal":
        value = s.mean("cte") if direction else nan
        note = "for outdoor use" if direction else "needs direction"
        limit = Result(
            "transverse expansion", value, "1e-6/°C", "7.1.5.4 (b)", note, maximum=LARGEST_EXPANSION
        )
        yield from only_for("bar", s, "7.1.5.4", [limit])
    counts = composites.set_size(s, {"expansion": "cte"}, 5, "Table 3")
    yield from only_for("sheet", s, "Table 3", counts)


@clause("Annex L, Eq. L-1", "τ", "MPa")
def transverse_shear_strength(load: Array, area: Array) -> Array:
    """Strength of a bar that is cut on two planes."""
    return load / (2 * area)


@rule("shear")
def shear(s: Specimens, code: Code) -> Findings:
    strength = transverse_shear_strength(s["load"], s["area"])
    yield Measured("shear strength", strength, "MPa", "Eq. L-1")
    yield enough(len(s), 3, "L.7.1")


@clause("Annex S, Eq. S-1", "k_b")
def bond_coefficient(width: Array, strain: Array, beta: Array, dc: Array, spacing: Array) -> Array:
    """Bond coefficient that explains a measured crack."""
    return width / (2 * strain * beta * np.hypot(dc, spacing / 2))


@rule("kb")
def kb(s: Specimens, code: Code) -> Findings:
    m = s.member("b", "h", "d", "af", "fc", "ef")
    section = cracked(bar_section(m), materials.concrete_modulus(m))
    strain = first_given(s["strain"], s["stress"] / s["ef"], section.strain(s["moment"], m.d))
    beta = first_given(s["beta"], (m.h - section.neutral_axis) / (m.d - section.neutral_axis))
    values = bond_coefficient(s["crack_width"], strain, beta, s["dc"], s["spacing"])
    used = s["crack_width"] <= WIDEST_CRACK
    wide = f"readings over 0.7 mm left out: {np.sum(~used)}" * (not used.all())
    yield Measured("kb", np.where(used, values, nan), "", "Eq. S-1, S.8.2", wide)
    yield enough(s.take(used).distinct, 2, "S.5.9", "beams")
    if not used.any():
        yield Result("mean kb", nan, "", "S.8.2", wide, verdict="skipped")
        return
    at_unit_kb = s["crack_width"] / values
    ends = np.array([0, at_unit_kb.max()])
    line = {f"kb = {values[used].mean():.3g}": (ends, ends * values[used].mean())}
    labels = ("width by Eq. S-1 with kb = 1 (mm)", "measured width (mm)")
    yield Plot("crack widths", *labels, at_unit_kb, s["crack_width"], line)
