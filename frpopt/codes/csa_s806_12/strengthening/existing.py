"""The member must carry its specified loads with no FRP at all (11.2.4.1)."""

from dataclasses import replace

import numpy as np

from frpopt.codes.check import Check, Outcome
from frpopt.codes.common import bonded
from frpopt.codes.common.strengthened import BENDING_ALONE
from frpopt.codes.csa_s806_12.strengthening import (
    confinement,
    flexure,
    masonry,
    shear,
    steel_beams,
)
from frpopt.codes.factors import Factors
from frpopt.core.arrays import first_given
from frpopt.core.member import Member

_SPECIFIED = {"m_ed": "m_ser", "v_ed": "v_ser", "n_ed": "n_ser"}
_REWORDED = {BENDING_ALONE: "no n_ser: bending alone"}


def _unstrengthened(strengthened: Check) -> Check:
    """The same check of the bare member, under the specified loads."""
    load = _SPECIFIED[strengthened.action]

    def compute(m: Member, f: Factors) -> Outcome:
        specified = {factored: getattr(m, name) for factored, name in _SPECIFIED.items()}
        eccentricity = first_given(np.where(m.n_ser > 0, m.m_ser / m.n_ser, np.nan), m.eccentricity)
        bare = bonded.without_frp(m).replace(eccentricity=eccentricity, **specified)
        outcome = strengthened.compute(bare, f)
        under_axial = (bonded.is_column(m) | bonded.is_wall(m)) & (m.n_ed > 0) & (load == "m_ser")
        notes = [(where, _REWORDED.get(text, text)) for where, text in outcome.notes]
        return replace(
            outcome,
            notes=[note for note in notes if note[1] != bonded.BASELINE],
            also_needs=[*outcome.also_needs, (under_axial & m.has("m_ser"), "n_ser")],
        )

    return replace(
        strengthened,
        name=f"unstrengthened-{strengthened.name}",
        reference="11.2.4.1",
        subject=f"Factored resistance with the FRP lost, against {load}",
        compute=compute,
        action="",
        when_given=() if load == "m_ser" else (load,),
    )


beam_flexure = _unstrengthened(flexure.flexure)
column_flexure = _unstrengthened(flexure.column_flexure)
wall_flexure = _unstrengthened(flexure.wall_flexure)
masonry_beam_flexure = _unstrengthened(masonry.beam_flexure)
masonry_column_flexure = _unstrengthened(masonry.column_flexure)
masonry_wall_flexure = _unstrengthened(masonry.wall_flexure)
steel_flexure = _unstrengthened(steel_beams.steel_flexure)
beam_shear = _unstrengthened(shear.shear)
column_shear = _unstrengthened(shear.column_shear)
wall_shear = _unstrengthened(shear.wall_shear)
masonry_beam_shear = _unstrengthened(masonry.beam_shear)
masonry_column_shear = _unstrengthened(masonry.column_shear)
masonry_wall_shear = _unstrengthened(masonry.wall_shear)
axial = _unstrengthened(confinement.axial)
masonry_axial = _unstrengthened(masonry.column_axial)
