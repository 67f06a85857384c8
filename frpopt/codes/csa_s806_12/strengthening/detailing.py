"""Anchorage, spacing and cover of bonded FRP (11.3.1 and 11.3.2)."""

import numpy as np

from frpopt.codes.check import Outcome, check
from frpopt.codes.clause import clause
from frpopt.codes.common import a23_3, bonded, jackets
from frpopt.codes.csa_s806_12 import materials
from frpopt.codes.csa_s806_12.strengthening import flexure, masonry, shear
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member


@clause("11.3.1.9 and 11.3.1.10, Eq. 11-3", "ℓ_a", "mm")
def anchorage_length(thickness: Array, ef: Array, fc: Array, force_ratio: Array) -> Array:
    """Length of laminate needed beyond the point where it is no longer required."""
    return np.maximum(force_ratio * np.sqrt(thickness * ef / np.sqrt(fc)), 300)


@clause("11.3.1.12", "s_max", "mm")
def max_slab_spacing(h: Array) -> Array:
    """Largest spacing of strips under a one-way slab."""
    return np.minimum(3 * h, 400)


@clause("11.3.2.7", "V_lim", "kN")
def high_shear(fc: Array, b: Array, dv: Array, phi_c: Array, density: Array) -> Array:
    """Shear above which the spacing of strips is limited."""
    return 0.125 * density * phi_c * fc * b * dv


@clause("11.3.2.7, Eq. 11-6", "s_F,max", "mm")
def max_strip_spacing(width: Array, dv: Array) -> Array:
    """Largest spacing of the strips of a wrap under high shear."""
    return width + np.minimum(0.25 * dv, 300)


@check(
    "development",
    "11.3.1.9 and 11.5.2.6",
    needs=("fc", "anchorage_length"),
    unit="mm",
    members=bonded.BEAM + bonded.SLAB + bonded.WALL,
    group="detailing",
)
def development(m: Member, f: Factors) -> Outcome:
    """Anchorage of a laminate."""
    frp, fc = flexure.sheet(m), materials.design_strength(m.fc)
    return Outcome(
        m.anchorage_length,
        anchorage_length(frp.thickness, m.ef, fc, m.force_ratio),
        exempt=[
            bonded.no_sheet(frp),
            (frp.present & m.anchored, "the anchorage is proven by tests"),
        ],
        not_covered=[(frp.mounted & ~m.anchored, "S806 gives no length for near-surface bars")],
        also_needs=[(frp.bonded, "ef"), (frp.bonded & ~m.has("tf_long"), "tf")],
    )


@check(
    "cover",
    "11.3.1.1 and 11.3.2.2",
    needs=("cover",),
    unit="mm",
    members=bonded.BEAM + bonded.SLAB,
    group="detailing",
    when_given=("a_nsm",),
)
def groove_cover(m: Member, f: Factors) -> Outcome:
    """Cover that near-surface mounted FRP needs."""
    none = [(~(m.a_nsm > 0), "no near-surface mounted FRP")]
    return Outcome(m.cover, flexure.MIN_GROOVE_COVER, exempt=none)


@check(
    "beam-depth",
    "11.3.2.3 and 11.3.2.4",
    needs=("h",),
    unit="mm",
    members=bonded.BEAM + bonded.MASONRY_BEAM + bonded.COLUMN,
    group="detailing",
    when_given=("wrap",),
)
def beam_depth(m: Member, f: Factors) -> Outcome:
    """Depth that a wrap needs unless it is closed or anchored."""
    frp = bonded.wrap(m)
    free = frp.present & ~shear.is_anchored(m, frp)
    return Outcome(m.h, shear.MIN_DEPTH, exempt=[(~free, "no wrap with free ends")])


@check(
    "corner-radius",
    "11.4.2.2, 11.4.3.1, 11.7.2.3, 11.7.4.1 and 12.5.1",
    needs=("corner_radius",),
    unit="mm",
    members=bonded.ANY_COLUMN,
    group="detailing",
    when_given=("corner_radius",),
)
def corner_radius(m: Member, f: Factors) -> Outcome:
    """Radius of a column's corners under its jacket; more on masonry that is checked in shear."""
    sheared = np.isin(m.member, bonded.MASONRY_COLUMN) & (m.has("v_ed") | m.has("v_m"))
    least = np.where(sheared, masonry.MIN_CORNER_RADIUS_IN_SHEAR, bonded.MIN_CORNER_RADIUS)
    return bonded.corner_outcome(m, least)


@check(
    "strip-spacing",
    "11.3.1.12",
    needs=("h", "sf"),
    unit="mm",
    members=bonded.SLAB,
    group="detailing",
    when_given=("sf",),
)
def slab_strip_spacing(m: Member, f: Factors) -> Outcome:
    """Spacing of the strips or bars under a slab."""
    return Outcome(max_slab_spacing(m.h), m.sf, exempt=[bonded.no_sheet(bonded.sheet(m))])


@check(
    "strip-spacing",
    "11.3.2.7",
    needs=("fc", "wf", "sf"),
    unit="mm",
    members=bonded.BEAM + bonded.COLUMN,
    group="detailing",
    when_given=("sf",),
)
def strip_spacing(m: Member, f: Factors) -> Outcome:
    """Spacing of the strips of a wrap."""
    web, fc = jackets.as_web(m), materials.design_strength(m.fc)
    dv = a23_3.shear_depth(web.d, web.h)
    return Outcome(
        max_strip_spacing(m.wf, dv),
        m.sf,
        notes=[(~m.has("v_ed"), "no v_ed: the shear is taken as high")],
        exempt=[
            bonded.no_strips(m),
            (m.v_ed <= high_shear(fc, web.b, dv, f.phi_c, m.density_factor), "the shear is low"),
        ],
        also_needs=[(~m.has("diameter"), "b"), (~m.has("diameter"), "d")],
    )


@check(
    "strip-spacing",
    "11.6.2.1",
    needs=("b", "d", "fm", "wf", "sf"),
    unit="mm",
    members=bonded.MASONRY_BEAM,
    group="detailing",
    when_given=("sf",),
)
def masonry_strip_spacing(m: Member, f: Factors) -> Outcome:
    """Spacing of the strips on a masonry beam, whatever its shear."""
    limit = max_strip_spacing(m.wf, a23_3.shear_depth(m.d, m.h))
    return Outcome(limit, m.sf, exempt=[bonded.no_strips(m)])
