"""Design values from tests."""

from frpopt.codes.common.british.qualification import COVERAGE, pull_out

__all__ = ["COVERAGE", "pull_out"]
