"""Design values from tests."""

from frpopt.codes.common.british.qualification import pull_out

__all__ = ["pull_out"]
