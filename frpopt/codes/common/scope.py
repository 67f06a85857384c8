"""Remarks for a code whose beams have FRP alone, and no axial force."""

from frpopt.codes.check import Remarks
from frpopt.core.member import Member


def axial_force_ignored(m: Member) -> Remarks:
    return [((m.n_ed > 0) | (m.n_ed < 0), "the axial force is ignored")]


def steel_bars_ignored(m: Member) -> Remarks:
    return [((m.a_s > 0) | (m.a_sc > 0), "the steel bars are ignored")]


def steel_stirrups_ignored(m: Member) -> Remarks:
    return [(m.asv_s > 0, "the steel stirrups are ignored")]


def only_steel_stirrups(m: Member) -> Remarks:
    return [((m.asv_s > 0) & ~(m.afv_s > 0), "the rule is for FRP stirrups")]


def no_stirrups(m: Member) -> Remarks:
    return [(~(m.afv_s > 0) & ~(m.asv_s > 0), "no stirrups")]


def stirrup_needs(m: Member, *columns: str) -> Remarks:
    """For `Outcome.also_needs`: the columns that only members with FRP stirrups need."""
    return [(m.afv_s > 0, name) for name in columns]
