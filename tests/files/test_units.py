import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frpopt.core.errors import InputError
from frpopt.files.units import convert, quantity


@pytest.mark.parametrize(
    ("spellings", "unit", "size"),
    [
        ("mm2|mm^2|MM²|sq mm|mm**2", "mm²", 1),
        ("in2|sq. in.|in.^2", "mm²", 645.16),
        ("kNm|KN.m|kN-m|kN m|kN*m|kN⋅m", "kN·m", 1),
        ("kip-ft|k-ft|ft-kips|kipft", "kN·m", 1.355818),
        ("N/mm2|Mpa|MN/m²|N mm-2", "MPa", 1),
        ("ksi|kip/in2", "MPa", 6.894757),
        ("psf|lb/ft²", "kPa", 0.04788026),
        ("plf|lbf/ft", "kN/m", 0.01459390),
        ("pcf", "kN/m³", 0.1570875),
        ("mm2/m", "mm²/mm", 0.001),
        ("%|percent", "", 0.01),
        ("deg|º", "°", 1),
    ],
)
def test_usual_spellings(spellings, unit, size):
    for spelling in spellings.split("|"):
        assert convert(1.0, spelling, unit) == pytest.approx(size, rel=1e-6)


def test_quantities_are_the_numbers_that_one_would_type():
    assert quantity("50 GPa", "MPa") == quantity("50 000", "MPa") == quantity(5e4, "MPa") == 50000
    assert quantity("0.7%", "") == 0.007


@pytest.mark.parametrize("value", ["50 mm", "50 %", "1,250", "fifty", "5 parsec", True, math.inf])
def test_refusals(value):
    with pytest.raises(InputError):
        quantity(value, "MPa")


@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(st.text("0123456789e.-^/ mkNPaGin%²(") | st.text())
def test_any_text_gives_a_number_or_our_own_error(text):
    try:
        assert math.isfinite(quantity(text, "mm"))
    except InputError as error:
        assert str(error)
