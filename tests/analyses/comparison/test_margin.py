"""The split of a code's margin."""

import numpy as np
import pytest

from frpopt.analyses.comparison.margin import shapley
from tests.analyses.test_every_kind import study_of
from tests.kinds import MEMBERS
from tests.studies import BEAM, LOADS, run_study

CSA = "csa-s806-12"
CLASSICAL = {"model": "none", "resistance": "code", **LOADS}


def compared(folder, **changes):
    return run_study(folder, analysis="comparison", **changes)


def parts_of(result, **place):
    return result["margin_part"].sel(place).squeeze().to_series().to_dict()


def test_shapley_values_of_the_glove_game():
    """One left glove and two right ones: the textbook answer is 2/3, 1/6 and 1/6."""
    found = shapley(lambda hands: float("left" in hands and len(hands) > 1), ["a", "left", "b"])
    assert found == pytest.approx({"left": 2 / 3, "a": 1 / 6, "b": 1 / 6})


def test_each_part_by_hand(tmp_path):
    """ISIS gives Vc = 0.2 φc √fc b d √(Ef / Es), so the causes do not interact."""
    uncertainty = CLASSICAL | {
        "fc": {"dist": "lognormal", "bias": 1.2, "cov": 0.15},
        "model_error": {"dist": "lognormal", "bias": 1.4, "cov": 0.25},
    }
    study = {"codes": ["isis-canada"], "checks": ["shear"], "members": BEAM | {"d": 250}}
    result = compared(tmp_path, **study, uncertainty=uncertainty)
    root_of_mean = (1 + 0.15**2) ** (-1 / 8)  # the mean of √X over √(mean of X), if lognormal
    expected = {
        "characteristic values": 1.2**0.5,
        "material factors": 1 / 0.6,
        "failure-mode rules": 1,
        "bias of the equation": 1.4 * root_of_mean,
        "loads": (1.25 + 1.5) / (1.05 + 1.0),
    }
    found = {part: np.exp(value) for part, value in parts_of(result).items()}
    assert found == pytest.approx(expected, rel=1e-3)
    assert result["margin"].item() == pytest.approx(np.prod([*expected.values()]), rel=1e-3)


def test_a_load_factor_changes_only_the_loads_part(tmp_path):
    shares = np.array([0.25, 0.75])
    result = compared(
        tmp_path,
        checks=["flexure", "shear"],
        members=BEAM | {"rho": [0.002, 0.015], "a_d": 4},
        loads={"live_share": shares.tolist()},
        factors={CSA: {"gamma_q": [1.5, 1.8]}},
    )
    change = result["margin_part"].diff("gamma_q").squeeze(drop=True)
    factored = [1.25 * (1 - shares) + gamma_q * shares for gamma_q in (1.5, 1.8)]
    loads = change.sel(part="loads").transpose(..., "live_share")
    np.testing.assert_allclose(loads - np.log(factored[1] / factored[0]), 0, atol=1e-12)
    np.testing.assert_allclose(change.drop_sel(part="loads"), 0, atol=1e-12)
    np.testing.assert_allclose(result["margin_part"].sum("part"), np.log(result["margin"]))


def test_rules_on_the_failure_mode(tmp_path):
    codes = [CSA, "aci-440-1r-15", "istructe-bs5400", "cnr-dt-203"]
    members = BEAM | {"rho": [0.0015, 0.03]}
    result = compared(tmp_path, codes=codes, members=members, uncertainty=CLASSICAL)
    rules = result["margin_part"].sel(part="failure-mode rules", check="flexure")
    expected = [[1.6, 1], [0.65 / 0.55, 1], [1.15, 1.15], [1, 1]]
    np.testing.assert_allclose(np.exp(rules.transpose("code", "rho")), expected, rtol=1e-9)


def test_a_rule_that_a_factor_switches_off_is_shared_between_them(tmp_path):
    """The beam ruptures at nominal strength, and crushes once φc is applied without φf."""
    factors = {CSA: {"phi_f": 1.0}}
    members = BEAM | {"rho": 0.003}
    result = compared(tmp_path, members=members, factors=factors, uncertainty=CLASSICAL)
    assert result["mode"].item() == "crushing"
    assert parts_of(result)["failure-mode rules"] == pytest.approx(np.log(1.6) / 2)


def test_ageing_and_unused_resistance_are_parts_of_their_own(tmp_path):
    ageing = {"loss": 0.25, "cov": 0.01}
    result = compared(
        tmp_path,
        members=BEAM | {"rho": 0.0015, "m_ed": 20},
        loads={"level": "given"},
        uncertainty=CLASSICAL
        | {"resistance": "reference", "bars": ["new", "aged"], "ageing": ageing},
    )
    new, aged = (parts_of(result, bars=bars) for bars in ("new", "aged"))
    assert new["ageing"] == 0 and np.exp(aged["ageing"]) == pytest.approx(0.75, abs=0.006)
    assert aged | {"ageing": 0} == pytest.approx(new)
    limit = result["design_resistance"].max().item()
    assert np.exp(new["unused resistance"]) == pytest.approx(limit / 20)
    np.testing.assert_allclose(result["margin_part"].sum("part"), np.log(result["margin"]))


@pytest.mark.slow
@pytest.mark.parametrize("kind", MEMBERS)
def test_every_type_of_member(tmp_path, kind):
    result = compared(tmp_path, **study_of(kind))
    assert sum(parts_of(result).values()) == pytest.approx(np.log(result["margin"].item()))
    assert parts_of(result)["material factors"] > 0
    no_help = ("strut", "node", "wall", "bonded-wall")  # no FRP, or none that this check counts
    assert (result["reinforcement"].item() == "") == (kind in no_help)
