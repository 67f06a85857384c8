"""The columns of a laboratory's tables."""

from dataclasses import replace

from frpopt.core.column import Column
from frpopt.core.columns import COLUMNS as MEMBER_COLUMNS

LOAD = (0.01, 5000)
STRAIN = (1e-5, 0.1)
TEMPERATURE = (-100, 500)
VOLUME = (0.1, 20_000)
MASS = (0.01, 1e5)


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


def _known(name: str, aliases: str = "", meaning: str = "") -> Column:
    """A column of the member table, under the further names that a laboratory gives it."""
    column = MEMBER_COLUMNS[name]
    others = (*column.aliases, *(_words(aliases) if aliases else ()))
    return replace(column, aliases=others, meaning=meaning or column.meaning, default=None)


def _number(
    name: str, unit: str, meaning: str, span: tuple[float, float], aliases: str = ""
) -> Column:
    return Column(name, unit, meaning, span, aliases=_words(aliases) if aliases else ())


def _text(name: str, meaning: str, aliases: str, **choices: str) -> Column:
    spellings = {choice: _words(others) for choice, others in choices.items()}
    return Column(name, "text", meaning, aliases=_words(aliases), choices=spellings)


_ALL = (
    _known("id", "specimen, specimen id, specimen no, sample, sample id, coupon, coupon id, beam"),
    _text("product", "a name", "material, product name, series"),
    _text("lot", "the production lot", "batch, lot no, batch no, lot number, lot id"),
    _text("condition", "conditioning", "conditioning, environment, exposure"),
    _text("environment", "what it was exposed to", "exposure, condition, conditioning, solution"),
    _text("failure", "how it failed", "failure mode, mode, failure type, failure location, status"),
    _text("form", "bar or sheet", "shape", bar="rod, rebar, round, tendon, grid, bars",
          sheet="flat, laminate, plate, strip, fabric, bonded, sheets"),
    _text("direction", "of the test", "orientation", longitudinal="axial, primary, 0, 0°, l",
          transverse="cross, radial, 90, 90°, t"),
    _known("fibre"),
    Column("valid", "flag", "no leaves the specimen out", default=True),
    Column("runout", "flag", "it had not failed", default=False, aliases=("censored", "survived")),
    Column("failed", "flag", "it failed", default=True, aliases=_words("ruptured, broken")),
    _known("ffu", "strength, tensile strength, ultimate strength, ultimate tensile strength, "
           "ultimate stress, fu, ffu mean, uts, short-term strength, sigma_u, σu, ft, "
           "breaking strength", "ultimate tensile strength"),
    _known("ef", "modulus, e, elastic modulus, tensile modulus, modulus of elasticity, "
           "young's modulus, chord modulus, e-modulus, tensile modulus of elasticity",
           "tensile elastic modulus of elasticity"),
    _number("strain", "", "ultimate rupture strain", STRAIN, "ultimate strain, rupture strain, "
            "failure strain, strain at failure, strain at break, strain at rupture, elongation, "
            "ultimate elongation, elongation at break, efu, eps_fu, eps_u, epsilon, εfu, εu, "
            "bar strain, max strain, tensile strain, ultimate tensile strain, "
            "strain at peak load"),
    _number("load", "kN", "maximum peak failure load", LOAD, "force, p, pu, pmax, fmax, peak load, "
            "max load, maximum load, ultimate load, failure load, breaking load, rupture load, "
            "load at failure, load at break, max force, peak force, "
            "sustained load, applied load, pull-out load, pult, "
            "tensile load, ultimate tensile load"),
    _number("area", "mm²", "cross-sectional area", (0.5, 1e5), "a, af, ab, bar area, nominal area, "
            "cross-sectional area, cross-section area, measured area"),
    _known("db", "diameter, dia, d, nominal diameter, measured diameter", "nominal bar diameter"),
    _number("diameter", "mm", "of the fixture", (10, 200), "dia, d, dolly diameter"),
    _number("width", "mm", "width", (2, 1000), "b, w, wf"),
    _number("thickness", "mm", "thickness of the coupon", (0.02, 50), "t"),
    _known("plies"),
    _known("tf"),
    _number("load1", "kN", "at the upper point of the chord", LOAD, "p1, f1"),
    _number("load2", "kN", "at the lower point of the chord", LOAD, "p2, f2"),
    _number("strain1", "", "at load1", STRAIN, "ε1, eps1"),
    _number("strain2", "", "at load2", STRAIN, "ε2, eps2"),
    _number("length", "mm", "length", (2, 20_000), "l, embedment, embedment length, bond length, "
            "bonded length, embedded length, lap length, overlap, overlap length, l0"),
    _number("volume", "mL", "displaced", VOLUME, "displaced volume"),
    _number("v0", "mL", "first reading", VOLUME, "vo, volume before, container volume"),
    _number("v1", "mL", "second reading", VOLUME, "volume after, water volume"),
    Column("pieces", "", "pieces immersed together", (1, 100), whole=True),
    _known("ffb", "bend strength, fbend"),
    _known("bend_ratio", "r/d"),
    _number("perimeter", "mm", "of the bar", (5, 500), "u, circumference"),
    _number("bond_strength", "MPa", "bond strength", (0.1, 100), "bond stress, tau, τ"),
    *(_number(f"load_{slip}", "kN", "at that slip", LOAD) for slip in ("005", "010", "025")),
    _number("stress", "MPa", "stress", (0.01, 10_000), "sustained stress, applied stress, "
            "max stress, maximum stress, smax, stress range, bar stress, ff, pull-off strength"),
    _number("ratio", "", "load ratio", (0.01, 1.2), "load ratio, stress level, load level"),
    _number("capacity", "kN", "mean short-term capacity", LOAD, "tensile capacity"),
    _number("hours", "h", "time", (0, 1e6), "time, duration, time to failure, time to rupture, "
            "failure time, rupture time, exposure time, hours to failure"),
    _number("cycles", "", "cycles", (1, 1e10), "n, nf, cycles to failure, number of cycles"),
    _number("initial_load", "kN", "at the start", LOAD, "p0"),
    _number("kept", "", "share of the load that is kept", (0.1, 1.05), "load kept, load retained, "
            "remaining load, residual load, retained load"),
    _number("loss", "", "share of the load that is lost", (0, 0.9), "relaxation, relaxation loss"),
    _number("mass", "g", "dry, before immersion", MASS, "w0, initial mass"),
    _number("mass_wet", "g", "after immersion", MASS, "w1, wet mass"),
    _number("mass_dry", "g", "dried again", MASS, "w2, dry mass"),
    _number("cte", "1e-6/°C", "thermal expansion", (-30, 300), "alpha, expansion"),
    _number("extension", "mm", "change of length", (-50, 50), "elongation, δl, dl"),
    _number("reference_extension", "mm", "that of the calibration piece", (-50, 50)),
    _number("reference_cte", "1e-6/°C", "of the calibration piece", (-30, 300)),
    _number("t1", "°C", "first temperature", TEMPERATURE),
    _number("t2", "°C", "second temperature", TEMPERATURE),
    _number("tg", "°C", "glass transition", (0, 500), "glass transition temperature"),
    _number("voids", "%", "void content", (0, 50), "void content, void"),
    _number("ilss", "MPa", "interlaminar shear strength", (1, 300), "interlaminar shear strength"),
    Column("laps", "", "1 for a single lap, 2 for a double", (1, 2), whole=True),
    _number("crack_width", "mm", "crack width", (0.005, 5), "w, wk"),
    _number("beta", "", "(h - kd) / (d - kd)", (1, 3), "β"),
    _number("dc", "mm", "tension face to the bar's centre", (5, 300)),
    _number("spacing", "mm", "of the bars", (10, 1000), "s, bar spacing"),
    _number("moment", "kN·m", "moment", (0.01, 1e4)),
    _number("m_cr", "kN·m", "cracking moment", (0.01, 1e4), "cracking moment"),
    _number("shear_span", "mm", "support to load", (50, 20_000), "a"),
    _number("deflection", "mm", "at midspan", (0.001, 1000), "f, δ"),
    _number("f1", "mm", "calculated, uncracked", (0.001, 1000)),
    _number("f2", "mm", "calculated, cracked", (0.001, 1000)),
    *map(_known, ("b", "h", "d", "af", "fc", "fm", "span", "m_test")),
)  # fmt: skip
COLUMNS = {column.name: column for column in _ALL}
