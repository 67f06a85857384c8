"""Stress, strain and crack control under service loads (7.1.2, 8.3.1)."""

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import clause
from frpopt.codes.common.bars import outer_depth
from frpopt.codes.common.detailing import bar_count, centre_cover
from frpopt.codes.common.service import SERVICE_NEEDS, in_service
from frpopt.codes.csa_s806_12 import materials
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array, first_given
from frpopt.core.member import Member
from frpopt.mechanics.section import STEEL_MODULUS

STRAIN_WITH_NO_CRACK_CHECK = 0.0015
MAX_EFFECTIVE_COVER = 50.0


def _axial_force(m: Member) -> Remarks:
    """Compression only lowers the stress in the bars, but tension would raise it."""
    return [(m.n_ed < 0, "the stress in the bars under axial tension is not covered")]


@clause("7.1.2.2", "f_F,max", "MPa")
def service_stress_limit(ffu: Array, ratio: Array) -> Array:
    """Largest stress in the bars in service."""
    return ratio * ffu


@check(
    "service-stress", "7.1.2.2", needs=(*SERVICE_NEEDS, "fibre", "ffu"), unit="MPa", group="service"
)
def service_stress(m: Member, f: Factors) -> Outcome:
    """Stress in the outer bars of the cracked section."""
    stress = in_service(m, m.m_ser, materials.concrete_modulus(m)).stress
    return Outcome(
        service_stress_limit(m.ffu, f.service_stress_ratio), stress, not_covered=_axial_force(m)
    )


@clause("7.1.2.3", "f_F,sus,max", "MPa")
def sustained_stress_limit(ef: Array, strain: Array) -> Array:
    """Stress at the largest strain that glass bars may sustain."""
    return strain * ef


@check("sustained-stress", "7.1.2.3", needs=(*SERVICE_NEEDS, "fibre"), unit="MPa", group="service")
def sustained_stress(m: Member, f: Factors) -> Outcome:
    """Strain in glass bars under the sustained load, as a stress."""
    unlimited = np.isin(m.fibre, ("carbon", "aramid"))
    return Outcome(
        np.where(unlimited, np.nan, sustained_stress_limit(m.ef, f.sustained_strain)),
        in_service(m, m.m_sus, materials.concrete_modulus(m)).stress,
        exempt=[(unlimited, "7.1.2.3 limits glass bars only")],
        not_covered=[(where & ~unlimited, text) for where, text in _axial_force(m)],
    )


@clause("8.1, 8.3.1.1", "d_c", "mm")
def effective_cover(to_centre: Array, db: Array) -> Array:
    """From the tension face to the centre of the outer bars, with 50 mm of cover at most."""
    return np.minimum(to_centre, MAX_EFFECTIVE_COVER + db / 2)


@clause("8.1, 8.3.1.1", "A", "mm²")
def tension_area(b: Array, to_centroid: Array, bars: Array) -> Array:
    """Concrete around each bar, with the same centroid as the bars."""
    return 2 * to_centroid * b / bars


@clause("Eq. 8-1", "z", "N/mm")
def crack_parameter(kb: Array, ef: Array, stress: Array, dc: Array, area: Array) -> Array:
    """Quantity that stands for the width of the cracks."""
    return kb * STEEL_MODULUS / ef * stress * np.cbrt(dc * area)


@check("crack-control", "8.3.1.1", needs=(*SERVICE_NEEDS, "db"), unit="N/mm", group="service")
def crack_control(m: Member, f: Factors) -> Outcome:
    """Distribution of the bars, once their service strain exceeds 0.0015."""
    state = in_service(m, m.m_ser, materials.concrete_modulus(m))
    dc = effective_cover(centre_cover(m), m.db)
    area = tension_area(m.b, dc + outer_depth(m) - m.d, bar_count(m) / materials.bundle_size(m))
    mean_stress = m.ef * state.section.strain(m.m_ser, m.d)
    return Outcome(
        f.crack_parameter,
        crack_parameter(first_given(m.kb, f.untested_kb), m.ef, mean_stress, dc, area),
        notes=[(~m.has("kb"), "kb is that of deformed or sand-coated bars with no test")],
        exempt=[(state.strain <= STRAIN_WITH_NO_CRACK_CHECK, "the strain is at most 0.0015")],
        not_covered=[
            (m.a_s > 0, "with steel bars too, 8.3.1.3 leaves cracks to A23.3"),
            *_axial_force(m),
        ],
        also_needs=[(~m.has("cover"), "h")],
    )
