import warnings

import numpy as np
import pytest
import xarray as xr
from scipy import special

import frpopt
from tests.analyses.time import simulation
from tests.analyses.time.simulation import index, lives
from tests.studies import BEAM, run_study, write_study

LIFE = {"analysis": "service-life"}
CURVE = {"intercept": 0.95, "slope": -0.05, "std": 0.04}
AGEING = {"loss": 0.25, "cov": 0.3}


@pytest.mark.parametrize(
    ("code", "loads"),
    [
        ("csa-s806-12", {"live_share": 0.5}),
        ("cnr-dt-203", {"live_share": 0.0}),
        pytest.param(
            "aci-440-1r-15", {"live_share": 0.2, "snow_share": 0.3}, marks=pytest.mark.slow
        ),
    ],
)
def test_with_no_ageing_the_index_at_50_years_is_the_direct_one(tmp_path, code, loads):
    study = {"codes": [code], "members": BEAM | {"rho": [0.003, 0.015]}, "loads": loads}
    direct = run_study(tmp_path, **study, reliability={}, seed=2)
    life = run_study(tmp_path, **study, **LIFE, uncertainty={"ageing": {"loss": 0}})
    assert life["converged"].all()
    assert life["beta"].sel(year=50).values == pytest.approx(direct["beta"].values, abs=0.06)
    assert (life["beta"].diff("year") <= 0).all()


def test_with_a_certain_resistance_the_years_are_independent(tmp_path):
    study = simulation.study(130, {"snow": 1.0}, model_error=simulation.ERROR | {"cov": 0})
    result = run_study(tmp_path, **study, **LIFE, service_life={"years": 20}).squeeze()
    survives = simulation.gumbel("snow", 1).cdf(simulation.rupture_moment(1000) / 130)
    assert result["beta_yearly"].values == pytest.approx(special.ndtri(survives), abs=2e-3)
    assert result["pf"].values == pytest.approx(1 - survives ** np.arange(1, 21), rel=5e-3)


@pytest.mark.parametrize("action", ["live", "snow"])
def test_ageing_agrees_with_a_simulation_of_every_year(tmp_path, action):
    study = simulation.study(165, {action: 0.5}, ageing=AGEING)
    result = run_study(tmp_path, **study, **LIFE, service_life={"years": 30}).squeeze()
    failed = lives(165, {action: 0.5}, 30, loss=0.25)
    assert result["beta"].values[2:] == pytest.approx(index(failed)[2:], abs=0.05)
    step = simulation.RENEWAL[action]
    within = failed[19][~failed[19 - step]].mean()
    yearly = special.ndtri((1 - within) ** (1 / step))
    assert result["beta_yearly"].sel(year=20).item() == pytest.approx(yearly, abs=0.05)
    assert result["beta_aged"] < result["beta"][-1] < result["beta_new"]
    assert result["years_above_target"] == 0


@pytest.mark.parametrize("curve", [CURVE, CURVE | {"intercept": 0.85, "includes_ageing": True}])
def test_creep_rupture_agrees_with_a_simulation_of_every_year(tmp_path, curve):
    study = simulation.study(130, {"live": 0.4}, ageing=AGEING)
    life = {"years": 20, "creep_rupture": curve}
    result = run_study(tmp_path, **study, **LIFE, service_life=life).squeeze()
    failed, by_overload = (lives(130, {"live": 0.4}, 20, 0.25, each) for each in (curve, None))
    assert result["beta"].values == pytest.approx(index(failed), abs=0.05)
    share = 1 - by_overload[-1].mean() / failed[-1].mean()
    assert result["creep_share"][-1].item() == pytest.approx(share, abs=0.02)


def test_points_are_the_line_through_them_and_each_member_has_its_sustained_share(tmp_path):
    def beta(curve):
        study = simulation.study(130, {"live": 0.4})
        study["members"]["sustained_share"] = [0.1, 0.9]
        life = {"years": 10, "creep_rupture": curve}
        return run_study(tmp_path, **study, **LIFE, service_life=life)["beta"].values.reshape(2, 10)

    by_line = beta(CURVE)
    assert beta({"points": [[10, 0.9], [1000, 0.8]], "std": 0.04}) == pytest.approx(by_line)
    assert (by_line[0] > by_line[1] + 1).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"service_life": {"creep_rupture": CURVE | {"slope": 0.05}}}, "Write -0.05"),
        ({"service_life": {"creep_rupture": CURVE | {"intercept": 95}}}, "no stress ratio"),
        ({"service_life": {"creep_rupture": CURVE | {"slope": -0.3}}}, "falls to zero"),
        ({"service_life": {"creep_rupture": {"std": 0.1}}}, "give either"),
        ({"service_life": {"years": 30}, "loads": {"period": 20}}, "Give only one"),
        ({"loads": {"period": 2.5}}, "whole years"),
        ({"checks": ["deflection"]}, "reliability"),
        ({"uncertainty": {"correlation": [["live", "fc", 0.2]]}}, "renews"),
    ],
)
def test_a_fault_is_named(tmp_path, changes, message):
    with pytest.raises(frpopt.InputError, match=message):
        run_study(tmp_path, **LIFE, **changes)


def test_the_report_is_written_from_the_result(tmp_path):
    life = {"years": 10, "creep_rupture": CURVE | {"source": "my tests"}}
    path = write_study(tmp_path, **LIFE, service_life=life, members=BEAM | {"rho": [0.003, 0.02]})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", frpopt.FrpoptWarning)
        frpopt.run(path, out=tmp_path / "out", workers=1)
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    with xr.open_dataset(tmp_path / "out" / "result.nc") as result:
        assert f"to {result['beta'].sel(year=10).median().item():.2f} under CSA" in page
    assert "my tests" in page
    assert "is not used" in page  # of the method that the study names


@pytest.mark.slow
def test_the_stated_interval_holds_the_true_value(tmp_path):
    # With the model error as the one lasting variable, quadrature gives the true value.
    study = simulation.study(120, {"snow": 1.0})
    study["reliability"] = {"target_cov": 0.1}
    normals, spread = np.linspace(-9, 9, 4001), np.sqrt(np.log1p(0.12**2))
    bearable = np.exp(spread * normals - spread**2 / 2) * simulation.rupture_moment(1000) / 120
    true = np.average(simulation.gumbel("snow", 10).sf(bearable), weights=np.exp(-(normals**2) / 2))
    held = 0
    for seed in range(100):
        end = run_study(tmp_path, **study, **LIFE, seed=seed, service_life={"years": 10})
        held += (end["pf_low"][..., -1] < true < end["pf_high"][..., -1]).item()
    assert held >= 90
