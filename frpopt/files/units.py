"""SI and US customary units, in the spellings that engineers use."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from frpopt.core.arrays import Array
from frpopt.core.errors import InputError
from frpopt.files.text import plain, shown

INCH = 25.4
FOOT = 12 * INCH
POUND = 4.4482216152605
GRAVITY = 9.80665
LONGEST_UNIT = 40


class Unit(NamedTuple):
    size: float
    """In N, mm, kg, degrees and hours."""
    dimension: tuple[int, ...]
    """The powers of force, length, mass, angle and time."""


def _family(powers: tuple[int, ...], sizes: dict[str, float]) -> dict[str, Unit]:
    dimension = (*powers, 0, 0, 0, 0, 0)[:5]
    return {word: Unit(size, dimension) for words, size in sizes.items() for word in words.split()}


# Letter case is ignored, as people write "Mpa" and "KN". Nothing here is in millipascals.
_FORCES = _family(
    (1,),
    {"n newton newtons": 1, "dan": 10, "kn": 1e3, "mn": 1e6, "kgf": GRAVITY}
    | {"tf tonf": 1e3 * GRAVITY, "lb lbs lbf": POUND, "k kip kips klb klbf": 1e3 * POUND},
)
_LENGTHS = _family(
    (0, 1),
    {"mm millimetre millimetres millimeter millimeters": 1, "μm um": 1e-3, "cm": 10}
    | {"m metre metres meter meters": 1e3, 'in inch inches "': INCH, "ft foot feet '": FOOT}
    | {"yd": 3 * FOOT},
)
_WORDS = {
    **{
        joined: Unit(_FORCES[force].size * _LENGTHS[length].size, (1, 1, 0, 0, 0))
        for force in _FORCES
        for length in ("mm", "cm", "m", "in", "ft")
        for joined in (force + length, length + force)
        if joined not in ("km", "mk", "ink")
    },
    **_FORCES,
    **_LENGTHS,
    **_family((1, -2), {"pa": 1e-6, "kpa": 1e-3, "mpa": 1, "gpa": 1e3, "psf": POUND / FOOT**2}),
    **_family((1, -2), {"psi": POUND / INCH**2, "ksi": 1e3 * POUND / INCH**2}),
    **_family((1, -2), {"msi": 1e6 * POUND / INCH**2, "ksf": 1e3 * POUND / FOOT**2}),
    **_family((1, -1), {"plf": POUND / FOOT, "klf": 1e3 * POUND / FOOT}),
    **_family((1, -3), {"pcf": POUND / FOOT**3, "kcf": 1e3 * POUND / FOOT**3}),
    **_family((0, 3), {"ml cc": 1e3}),
    **_family((0, 0, 1), {"kg": 1, "g": 1e-3, "t tonne tonnes": 1e3}),
    **_family((0, 0, 0, 1), {"° deg degree degrees": 1, "rad radians": 180 / math.pi}),
    **_family((0, 0, 0, 0, 1), {"min minutes": 1 / 60, "h hr hrs hour hours": 1, "day days": 24}),
    **_family((0, 0, 0, 0, 1), {"week weeks": 168, "month months": 730.5, "yr year years": 8766}),
    **_family((), {"% percent pct": 0.01, "‰ permille": 1e-3, "με microstrain": 1e-6}),
    **_family((), {"ratio fraction no nos nr count unitless dimensionless": 1}),
}
_KINDS = {
    _WORDS[word].dimension: kind
    for word, kind in (
        ("mm", "a length"),
        ("kn", "a force"),
        ("knm", "a moment"),
        ("mpa", "a stress"),
        ("plf", "a force on a length"),
        ("pcf", "a unit weight"),
        ("deg", "an angle"),
        ("h", "a time"),
        ("kg", "a mass"),
        ("%", "a pure number"),
    )
} | {(0, 2, 0, 0, 0): "an area"}
_FACTOR = re.compile(r"[ .*·⋅∙•×_-]*([^\d .*·⋅∙•×_^-]+)\.?(?:\^?(-?[1-4]))?[ .]*")
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?) ?(\D.*)?")


def _spelling(text: str) -> str:
    text = plain(text.replace("º", "°")).lower().replace("**", "^").replace(" per ", "/")
    text = re.sub(r"[()\[\]{}]", "", text).strip()
    text = re.sub(r"^kg(?=/[cm]m\^?2$)", "kgf", text)
    return re.sub(r"\bsq(?:uare)?[. ]*([a-z]+)\.?", r"\g<1>2", text)


@lru_cache(maxsize=1024)
def find_unit(text: str) -> Unit | None:
    """The unit that this spells, or None."""
    if len(text) > LONGEST_UNIT:
        return None
    spelling = _spelling(text)
    size, dimension = 1.0, np.zeros(5, int)
    for index, part in enumerate([] if spelling in ("", "-", "1", "/") else spelling.split("/")):
        if not part.strip() or _FACTOR.sub("", part):
            return None
        for word, exponent in _FACTOR.findall(part):
            if word not in _WORDS:
                return None
            power = int(exponent or 1) * (-1 if index else 1)
            size *= _WORDS[word].size ** power
            dimension += power * np.array(_WORDS[word].dimension)
    return Unit(size, tuple(dimension.tolist())) if 0 < size < math.inf else None


@lru_cache(maxsize=1024)
def factor(from_unit: str, to_unit: str) -> float:
    """What a value is multiplied by. A unit that is unknown, or of another kind, is refused."""
    if _spelling(from_unit) == _spelling(to_unit):
        return 1.0
    source, target = find_unit(from_unit), find_unit(to_unit)
    wanted = f"a unit like {to_unit}" if to_unit else "no unit, or %"
    if source is None or target is None:
        raise InputError(f"{shown(from_unit)} is not a known unit here. Use {wanted}.")
    if source.dimension != target.dimension:
        kind = _KINDS.get(source.dimension, "another quantity")
        raise InputError(f"{shown(from_unit)} is a unit of {kind}. Use {wanted}.")
    return source.size / target.size


def converts(from_unit: str, to_unit: str) -> bool:
    try:
        factor(from_unit, to_unit)
    except InputError:
        return False
    return True


def convert(value: Array, from_unit: str, to_unit: str) -> Array:
    """`value` in another unit, to 14 digits, so that 0.7% is 0.007 and not a neighbour of it."""
    scale = factor(from_unit, to_unit)
    if scale == 1:
        return value
    with np.errstate(all="ignore"):
        exact = np.asarray(value, float) * scale
        shift = 10.0 ** (13 - np.floor(np.log10(np.abs(exact))))
        result = np.where((shift >= 1) & (shift <= 1e22), np.round(exact * shift) / shift, exact)
    return result if result.ndim else float(result)


def quantity(value: str | float, unit: str) -> float:
    """A value such as "50 GPa", in `unit`. A bare number is in that unit already."""
    text = plain(value) if isinstance(value, str) else str(value)
    text = re.sub(r"(?<=\d)[ _](?=\d{3}(?!\d))", "", text)
    if re.match(r"[+-]?\d+,\d", text):
        raise InputError(f"{shown(value)} has a comma. Write it as in 1250 or 1.25.")
    found = _QUANTITY.fullmatch(text) if len(text) < 400 else None
    number = convert(float(found[1]), found[2] or unit, unit) if found else math.nan
    if not math.isfinite(number):
        example = f'50 or "50 {unit}"' if unit else '0.012 or "1.2%"'
        raise InputError(f"{shown(value)} is not a number. Write it as in {example}.")
    return float(number)
