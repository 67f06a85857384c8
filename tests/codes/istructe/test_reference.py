"""Against figures computed apart from the project."""

import pytest

from tests.codes.reference import assert_reference_capacities, slender_beam_ratios

CODE = "istructe-bs8110"


@pytest.mark.parametrize("name", ["flexure", "shear"])
def test_reference_capacities(shared, name):
    assert_reference_capacities(shared, CODE, name)


def test_slender_beams_without_stirrups(shared):
    ratio = slender_beam_ratios(shared, CODE)
    assert ratio.count() == 443
    assert ratio.mean() == pytest.approx(1.163, abs=0.001)
    assert ratio.std() / ratio.mean() == pytest.approx(0.355, abs=0.001)
