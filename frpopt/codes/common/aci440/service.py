"""Sustained stress and crack control."""

from collections.abc import Callable

from frpopt.codes.check import Check, Outcome, check
from frpopt.codes.common import aci318
from frpopt.codes.common.aci440.flexure import design_strength
from frpopt.codes.common.detailing import centre_spacing
from frpopt.codes.common.scope import axial_tension, bundled
from frpopt.codes.common.service import SERVICE_NEEDS, in_service
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member


@check(
    "sustained-stress",
    "Creep rupture",
    needs=(*SERVICE_NEEDS, "fibre", "ffu"),
    unit="MPa",
    group="service",
    standing="secondary",
)
def sustained_stress(m: Member, f: Factors) -> Outcome:
    """Stress in the bars under the sustained load."""
    limit = f.sustained_limit * design_strength(m.ffu, f.ce)
    stress = in_service(m, m.m_sus, aci318.modulus(m.fc)).stress
    return Outcome(limit, stress, not_covered=axial_tension(m))


def crack_control_check(widest: Callable[[Member, Factors, Array], Array]) -> Check:
    """From a code's widest spacing of bars at a given service stress."""

    @check(
        "crack-control",
        "Crack control",
        needs=(*SERVICE_NEEDS, "db", "cover", "m_ser"),
        unit="mm",
        group="service",
        standing="secondary",
    )
    def crack_control(m: Member, f: Factors) -> Outcome:
        """Bars close enough together to keep cracks narrow under the service load."""
        limit = widest(m, f, in_service(m, m.m_ser, aci318.modulus(m.fc)).stress)
        return Outcome(
            limit,
            centre_spacing(m),
            notes=[(limit <= 0, "no spacing will do: lower the bars' stress or their cover")],
            exempt=[(m.m_ser == 0, "no moment")],
            not_covered=[*axial_tension(m), *bundled(m)],
        )

    return crack_control
