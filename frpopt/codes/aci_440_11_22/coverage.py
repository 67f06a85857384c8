"""What this code has in common with its sibling, and the topics that have no check."""

from frpopt.codes.common.aci440.adopted import *  # noqa: F403
from frpopt.codes.common.aci440.coverage import SHARED_COVERAGE

COVERAGE = SHARED_COVERAGE
