"""Against figures computed apart from the project."""

from tests.codes.reference import assert_reference_capacities


def test_reference_capacities(shared):
    assert_reference_capacities(shared, "isis-canada", "flexure")
