"""Every kind of study gives the same numbers on a cluster, and again from its stored result."""

import pytest
import xarray as xr

import frpopt
from frpopt.api.running import run_study
from frpopt.files.results import save_result
from frpopt.files.study.archive import stored_study
from frpopt.files.study.keys import ANALYSES
from frpopt.parallel import execution
from tests.studies import BEAM, write_study

SPAN = {"span": 5000, "w_dead": 12, "w_live": 10}
CHOICES = {"product": "glass-50", "b": 300, "h": [500, 600, 700], "db": [19.1, 25.4], "dbv": 9.5}
STUDIES = {
    "check": {},
    "reliability": {},
    "service-life": {"service_life": {"years": 10}},
    "sensitivity": {"sensitivity": {"output": "resistance"}},
    "calibration": {"calibration": {"free": {"gamma_c": [1, 3]}}},
    "comparison": {},
    "optimisation": {"checks": [], "members": SPAN | {"fc": 32}, "optimisation": CHOICES},
}
COMMON = {
    "codes": ["cnr-dt-203"],
    "members": BEAM | {"h": 560, "rho": [0.004, 0.015]},
    "reliability": {"target_cov": 0.1},
}


@pytest.mark.filterwarnings("ignore::frpopt.FrpoptWarning")
@pytest.mark.parametrize("analysis", ANALYSES)
def test_a_stored_study_gives_the_same_numbers_on_a_cluster(address, tmp_path, analysis):
    study = write_study(tmp_path, analysis=analysis, **COMMON | STUDIES[analysis])
    alone = frpopt.run(study, workers=1)
    stored = save_result(alone, tmp_path)
    study.unlink()
    with stored_study(stored, trust=False) as again:
        xr.testing.assert_equal(run_study(again, None, False, execution(scheduler=address)), alone)
