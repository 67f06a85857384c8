"""Cover, transfer and development of tendons (10.3.2, 10.12)."""

import numpy as np

from frpopt.codes.check import Outcome, Remarks, check
from frpopt.codes.clause import Clause, clause
from frpopt.codes.csa_s806_12 import detailing, materials
from frpopt.codes.csa_s806_12.prestress import tendons
from frpopt.codes.csa_s806_12.prestress.tendons import PRESTRESSED, is_pretensioned, with_tendons
from frpopt.codes.factors import Factors
from frpopt.core.arrays import Array
from frpopt.core.member import Member

BOND_NEEDS = ("fibre", "db", "embedment")

COVERAGE = (
    Clause(
        "10.3.2",
        "Less cover where the ends are reinforced or debonded",
        "not-computable",
        "no amount is given, so it is never applied",
    ),
)


@clause("10.2 (f), 10.3.2", "c_min", "mm")
def pretensioned_cover(db: Array) -> Array:
    """Least clear cover to a pretensioned tendon."""
    return np.maximum(3.5 * db, 40)


@check(
    "cover",
    "8.2.3, 10.3.2",
    needs=("cover", "db"),
    unit="mm",
    members=PRESTRESSED,
    group="detailing",
)
@with_tendons
def cover(m: Member, f: Factors) -> Outcome:
    """Clear cover to the tendons and to the stirrups."""
    least = np.where(is_pretensioned(m), pretensioned_cover(m.db), detailing.min_cover(m.db))
    return detailing.cover_outcome(m, "tendons", least)


@clause("Table 10", "L_t,min", "mm")
def tabled_transfer(db: Array, carbon: Array, strand: Array) -> Array:
    """Transfer length of aramid tendons, and the least of carbon ones."""
    aramid = np.where(db < 12, 50, np.where(db < 16, 40, 35))
    return db * np.where(carbon, np.where(strand, 26, 60), aramid)


@clause("Table 10", "l_d,min", "mm")
def tabled_development(db: Array, carbon: Array, strand: Array) -> Array:
    """Development length of aramid tendons, and the least of carbon ones."""
    aramid = np.where(db < 12, 120, np.where(db < 16, 100, 80))
    return db * np.where(carbon, np.where(strand, 50, 180), aramid)


@clause("Eq. 10-17", "L_t", "mm")
def carbon_transfer(fpi: Array, db: Array, fci: Array, strand: Array) -> Array:
    """Length over which a carbon tendon passes its prestress to the concrete."""
    return fpi * db / (np.where(strand, 4.4, 1.9) * fci**0.67)


@clause("Eq. 10-18", "L_fb", "mm")
def flexural_bond(ffu: Array, fpe: Array, db: Array, fc: Array, strand: Array) -> Array:
    """Further length that brings a carbon tendon to its strength."""
    return (ffu - fpe) * db / (np.where(strand, 2.8, 1.0) * fc**0.67)


@clause("Eq. 10-16", "l_d", "mm")
def tendon_development(computed: Array, tabled: Array, db: Array) -> Array:
    """Development length of a tendon, no less than 20 diameters or 380 mm."""
    return np.maximum(np.maximum(computed, tabled), np.maximum(20 * db, 380))


def _transfer(m: Member) -> Array:
    carbon, fci = m.fibre == "carbon", materials.design_strength(m.fci)
    computed = np.where(carbon, carbon_transfer(tendons.at_transfer(m), m.db, fci, m.strand), 0)
    return np.maximum(computed, tabled_transfer(m.db, carbon, m.strand))


def _outcome(m: Member, length: Array, carbon_needs: Remarks = ()) -> Outcome:
    carbon = m.fibre == "carbon"
    return Outcome(
        m.embedment,
        length,
        out_of_scope=[(~carbon & (m.db < 8), "Table 10 starts at aramid tendons of 8 mm")],
        exempt=[(~is_pretensioned(m), "anchorages hold post-tensioned tendons")],
        also_needs=[(carbon, "fci"), *tendons.transfer_needs(m, carbon), *carbon_needs],
    )


@check(
    "transfer-length",
    "10.12 (b)",
    needs=BOND_NEEDS,
    unit="mm",
    members=PRESTRESSED,
    group="detailing",
)
@with_tendons
def transfer_length(m: Member, f: Factors) -> Outcome:
    """Bonded length of tendon beyond the section, for its full prestress."""
    return _outcome(m, _transfer(m))


@check("development", "10.12", needs=BOND_NEEDS, unit="mm", members=PRESTRESSED, group="detailing")
@with_tendons
def development(m: Member, f: Factors) -> Outcome:
    """Bonded length of tendon beyond the section, for its full strength."""
    carbon, fc = m.fibre == "carbon", materials.design_strength(m.fc)
    computed = _transfer(m) + flexural_bond(m.ffu, tendons.effective(m), m.db, fc, m.strand)
    tabled = tabled_development(m.db, carbon, m.strand)
    length = tendon_development(np.where(carbon, computed, 0), tabled, m.db)
    return _outcome(
        m, length, [(carbon, "ffu"), (carbon, "fc"), *tendons.effective_needs(m, carbon)]
    )
