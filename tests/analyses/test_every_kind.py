"""Every type of member has a place in every kind of study."""

import numpy as np
import pytest

from frpopt.core.columns import KINDS
from frpopt.files.codes import load_code
from tests.kinds import MEMBERS
from tests.studies import run_study

QUICK = {"target_cov": 0.2}
MAIN_CHECKS = ("punching", "axial", "tension", "flexure", "shear")


def study_of(kind):
    code = load_code("istructe-bs8110" if kind == "wall" else "csa-s806-12")
    check = next(name for name in MAIN_CHECKS if code.find(name, kind))
    return {"codes": [code.id], "checks": [check], "members": MEMBERS[kind] | {"member": kind}}


def test_no_type_is_left_out_here():
    assert set(MEMBERS) == set(KINDS)


@pytest.mark.parametrize("kind", MEMBERS)
def test_a_heavier_load_factor_raises_the_index(tmp_path, kind):
    study = study_of(kind)
    factors = {study["codes"][0]: {"gamma_q": [1.5, 2.0]}}
    loads = {"live_share": 0.5, "combinations": "eurocode"}
    result = run_study(tmp_path, **study, loads=loads, factors=factors, reliability=QUICK)
    usual, heavy = result["beta"].to_numpy().ravel()
    assert result["converged"].all() and np.isfinite(heavy) and 1 < usual < heavy
