import numpy as np
import pytest
from scipy import stats

from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.core.member import Member
from frpopt.files.study.loading import load_study
from tests.kinds import MEMBERS
from tests.studies import run_study, write_study
from tests.support import verdict

BEAM = MEMBERS["bonded-beam"] | {"member": "bonded-beam"}
STUDY = {"codes": ["icc-ac125"], "members": BEAM}


def test_frp_never_lowers_the_index_under_the_same_load(tmp_path):
    members = BEAM | {"rho_s": [0.004, 0.015], "plies": [1, 3], "wf": [50, 300]}
    settings = {"method": "form", "before": {"plies": 0}}
    beta = run_study(tmp_path, **STUDY | {"members": members}, reliability=settings)["beta"]
    assert (beta.sel(state="after") > beta.sel(state="before") - 1e-3).all()
    assert (beta.sel(state="after") - beta.sel(state="before")).max() > 2


def test_the_shared_error_keeps_the_moments_of_the_tests(tmp_path):
    study = load_study(write_study(tmp_path, **STUDY))
    judge, code = Judge(study.keys, study.statistics), study.codes[0]
    truth = judge.truth(code, code.find("flexure", "bonded-beam"), "bonded-beam")
    batch = Batch(truth, Member.of(**BEAM), {"dead": np.ones(1)}, "north-american")
    resistance = judge.resistance(batch)
    (fitted,) = resistance.errors.entries
    values = resistance.means(np.zeros(200_000, dtype=int))
    normal = stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000)
    values["model_error"] = resistance.variables["model_error"].from_normal(normal)
    ratios = resistance(values) / truth.resistance(resistance.sampled_member(values))
    assert ratios.mean() == pytest.approx(fitted.bias, rel=0.005)
    # The two parts move together, which can only add to the scatter.
    assert fitted.cov <= ratios.std() / ratios.mean() < 1.2 * fitted.cov


def test_a_given_model_error_multiplies_the_whole_resistance(tmp_path):
    error = {"dist": "lognormal", "bias": 1.1, "cov": 0.2}
    uncertainty = {"model": "none", "resistance": "code", "model_error": error}
    loads = {"live_share": 0, "level": "given"}
    members = BEAM | {"m_ed": 140}  # 1.4 D, so D is 100 kN·m
    beta = run_study(tmp_path, **STUDY | {"members": members}, uncertainty=uncertainty, loads=loads)
    nominal = verdict("icc-ac125", "flexure", nominal=True, **BEAM).capacity
    spread = np.sqrt(np.log1p(0.2**2))
    expected = (np.log(1.1 * nominal / 100) - spread**2 / 2) / spread
    assert beta["beta"].item() == pytest.approx(expected, abs=1e-3)
