"""Each kind of test: its columns, what follows from them, and what spoils a specimen."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from frpopt.analyses.qualification import derived, lasting, tensile
from frpopt.codes.qualification import Findings, Measured, Specimens

_IN_THE_GRIP = r"grip|anchor|slip|sleeve|jaw"
_COUPON = "ffu ef strain load area db width thickness tf plies"
_AT_FAILURE = dict.fromkeys(
    ("stress", *(f"{word} stress" for word in ("max", "maximum", "peak", "failure", "rupture"))),
    "ffu",
) | {"tensile capacity": "load"}
_SECTION = "b h d af fc ef"


@dataclass(frozen=True)
class Test:
    title: str
    columns: str
    needs: str
    """Sets of columns, divided by "|", of which each row must have one after `derive`."""
    advice: str
    """The same, for users."""
    derive: Callable[[Specimens], Specimens] = lambda s: s
    describe: Callable[[Specimens], Findings] = lambda s: iter(())
    """The results that hold under any code."""
    spoilt: str = ""
    """Words in `failure` that leave a specimen out, under the rule that `spoilt_by` cites."""
    spoilt_by: str = ""
    sizes: str = "db"
    """Numbers that set specimens apart, where they differ by more than a measurement would."""
    headers: Mapping[str, str] = field(default_factory=dict)
    """Vague headers, each with the column that it means in this test."""


def _measured(*quantities: tuple[str, str, str]) -> Callable[[Specimens], Findings]:
    return lambda s: (Measured(name, s[column], unit) for name, column, unit in quantities)


def _each(*choices: str) -> str:
    """Every way of taking one set of columns from each choice."""
    first, *rest = choices
    tails = _each(*rest).split("|") if rest else [""]
    return "|".join(f"{head} {tail}" for head in first.split("|") for tail in tails)


TESTS = {
    "tensile": Test(
        "Tensile tests",
        f"{_COUPON} load1 load2 strain1 strain2 direction condition",
        "ffu",
        "ffu; or load with area, db, or width and thickness",
        derived.coupons,
        tensile.describe,
        _IN_THE_GRIP,
        "S806 C.6.8",
        headers=_AT_FAILURE,
    ),
    "area": Test(
        "Area by immersion",
        "length volume v0 v1 pieces db",
        "length volume",
        "length, with volume or with v0 and v1",
        derived.immersed,
    ),
    "bend": Test(
        "Strength of bends",
        "ffb load area db ffu bend_ratio condition",
        "ffb|load area",
        "ffb; or load with area or db",
        derived.with_area,
        spoilt=r"split|straight",
        spoilt_by="S806 D.7.1",
        sizes="db bend_ratio",
        headers=dict.fromkeys(("strength", "stress", "bend capacity"), "ffb"),
    ),
    "pull-out": Test(
        "Pull-out tests",
        "bond_strength load db perimeter length load_005 load_010 load_025 condition",
        "bond_strength",
        "bond_strength; or load and length with db or perimeter",
        derived.pulled_out,
        _measured(("bond strength", "bond_strength", "MPa")),
        r"grip|anchor",
        "S806 G.7.1",
        "db length",
    ),
    "shear": Test(
        "Transverse shear",
        "load area db condition",
        "load area",
        "load with area or db",
        derived.with_area,
        spoilt=r"pull",
        spoilt_by="S806 L.7.1",
    ),
    "expansion": Test(
        "Thermal expansion",
        "cte length extension t1 t2 reference_extension reference_cte db direction condition",
        "cte",
        "cte; or length, extension, t1 and t2",
        derived.warmed,
        _measured(("expansion", "cte", "1e-6/°C")),
    ),
    "creep-rupture": Test(
        "Creep rupture",
        "hours ratio stress ffu load capacity area db runout failed condition",
        "hours ratio",
        "hours, with ratio, or stress and ffu (the mean strength), or load and capacity",
        derived.held,
        lasting.creep_rupture,
        _IN_THE_GRIP,
        "S806 H.8.1",
    ),
    "relaxation": Test(
        "Relaxation",
        "hours load initial_load kept loss db condition",
        "hours ratio",
        "hours, with loss, or kept, or load and initial_load, or a load at 0 hours",
        derived.relaxing,
        spoilt=_IN_THE_GRIP,
        spoilt_by="S806 I.5.2",
    ),
    "fatigue": Test(
        "Fatigue",
        "cycles stress ratio ffu load capacity area db runout failed condition",
        "cycles level",
        "cycles, with stress, or ratio, or load and area",
        derived.held,
        lasting.fatigue,
        _IN_THE_GRIP,
        "S806 J.7.1",
    ),
    "retention": Test(
        "Retention after exposure",
        f"{_COUPON} environment hours tg ilss mass mass_wet mass_dry",
        "ffu|load|ef|tg|ilss|mass",
        "environment and hours, with ffu or load",
        derived.exposed,
        lasting.retention,
        _IN_THE_GRIP,
        "S806 M.7.2",
        headers=_AT_FAILURE | {"residual strength": "ffu"},
    ),
    "kb": Test(
        "Bond coefficient kb",
        f"crack_width strain stress moment beta dc spacing db {_SECTION} condition",
        _each("crack_width dc spacing", f"strain|stress ef|moment {_SECTION}", f"beta|{_SECTION}"),
        "crack_width and spacing, with strain, beta and dc, or with moment, b, h, d, af, fc and ef",
        derived.cracked,
    ),
    "tension-stiffening": Test(
        "Bond in deflection and cracking",
        f"deflection crack_width moment load m_test m_cr f1 f2 span shear_span db {_SECTION}",
        _each("deflection moment", f"m_cr f1 f2|span shear_span {_SECTION}"),
        "deflection and moment, with span, shear_span, b, h, d, af, fc and ef, or m_cr, f1, f2",
        derived.bent,
        sizes="",
    ),
    "pull-off": Test(
        "Pull-off tests",
        "stress load area diameter fm condition",
        "stress",
        "stress; or load with area or diameter",
        derived.pulled_off,
        _measured(("pull-off strength", "stress", "MPa")),
        r"bonding agent|glue|dolly|fixture",
        "S806 E.5.2",
        "fm",
        dict.fromkeys(("strength", "bond strength"), "stress"),
    ),
    "sheet-bond": Test(
        "Bond of sheets",
        "load length width thickness tf plies ef condition",
        "load length width",
        "load, length and width",
        derived.layered,
        spoilt=r"interface|bonding surface|adhesi",
        spoilt_by="S806 N.3.5.6",
        sizes="thickness width",
    ),
    "lap-splice": Test(
        "Overlap splices",
        "load length width laps condition",
        "load length width",
        "load, length and width",
        sizes="length laps",
    ),
    "physical": Test(
        "Physical properties",
        "voids tg ilss condition",
        "voids|tg|ilss",
        "voids, tg or ilss",
        describe=_measured(
            ("void content", "voids", "% by volume"),
            ("glass transition", "tg", "°C"),
            ("interlaminar shear", "ilss", "MPa"),
        ),
        sizes="",
    ),
}
