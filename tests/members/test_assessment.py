import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import frpopt
from frpopt.codes.evaluate import evaluate
from frpopt.core.member import Member
from frpopt.files.codes import load_code
from frpopt.members.assessment import Assessment, assess
from tests.support import verdict

CSA = "csa-s806-12"
SECTION = {"b": 250, "h": 500, "d": 440, "af": 1500, "fc": 35}
SECTION |= {"fibre": "glass", "ffu": 900, "ef": 50000}
BEAM = SECTION | {"span": 6000, "w_dead": 7, "w_live": 10}  # with self-weight, 10 kN/m dead
FACTORED = 1.25 * 10 + 1.5 * 10


def assessed(name, code_id=CSA, factors=None, **columns):
    code = load_code(code_id)
    return assess(code, code.find(name, "beam"), Member.of(**columns), code.values(factors))


def note(found):
    return "; ".join(text for _, text in found.remarks)


@pytest.mark.parametrize(
    ("name", "columns", "demand"),
    [
        ("flexure", {}, FACTORED * 36 / 8 * 1e6),
        ("flexure", {"w_live": 0.5}, 1.4 * 10 * 36 / 8 * 1e6),
        ("flexure", {"p_live": 20, "points": 2}, (FACTORED * 36 / 8 + 30 * 2) * 1e6),
        ("flexure", {"q_live": 2, "load_width": 3000}, (FACTORED + 9) * 36 / 8 * 1e6),
        ("flexure", {"support": "cantilever"}, FACTORED * 36 / 2 * 1e6),
        ("flexure", {"m_ed": 80}, 80e6),
        ("web-crushing", {}, FACTORED * (3000 - 440)),
        ("web-crushing", {"indirect_support": True}, FACTORED * 3000),
        ("web-crushing", {"support": "continuous"}, FACTORED * (3750 - 440)),
        ("web-crushing", {"p_live": 100, "point_position": 0.95}, FACTORED * 2700 + 142.5e3),
        ("shear", {"v_ed": 33}, 33e3),
    ],
)
def test_demands_by_hand(name, columns, demand):
    assert_allclose(assessed(name, **BEAM | columns).demand, demand)


def test_unloaded_spans_take_the_least_dead_load():
    """Two spans under 30 and 10 kN/m: the support takes 90 kN·m, the end 75 kN; 75² / 60."""
    found = assessed("flexure", "istructe-bs8110", **BEAM, support="continuous", af_top=9000)
    assert_allclose(found.demand, 93.75e6)


def test_a_hogging_section_is_the_rectangle_with_its_top_bars():
    tee = BEAM | {"bf": 1000, "hf": 100, "self_weight": False, "w_dead": 10}
    found = assessed("flexure", **tee, support="continuous", af_top=1400, d_top=420)
    alone = verdict(CSA, "flexure", **SECTION | {"af": 1400, "d": 420}, m_ed=FACTORED * 36 / 8)
    assert_allclose(found.utilisation, alone.utilisation)
    assert "over a support" in note(found)


def test_missing_top_bars_never_pass_and_never_hide_a_failure():
    found = assessed("flexure", **BEAM | {"w_live": [1, 90]}, support="continuous")
    assert found.status.tolist() == ["skipped", "fail"]
    assert "needs af_top" in note(found)
    assert "another section could not be checked" in note(found)


def test_self_weight_needs_the_depth():
    found = assessed("flexure", **BEAM | {"h": np.nan})
    assert (found.status, note(found)) == ("skipped", "needs h for the self-weight")


@pytest.mark.parametrize("stirrups", [{}, {"afv": 142, "s": 150, "ffv": 800, "efv": 45000}])
@pytest.mark.parametrize("span", [3000, 6000, 12000])
@pytest.mark.parametrize("point", [0, 40])
def test_the_worst_section_for_shear_matches_a_fine_scan(span, point, stirrups):
    x = np.linspace(440, span / 2 - 1, 2000)
    shear = FACTORED * (span / 2 - x) + 750 * point
    moment = FACTORED * x * (span - x) / 2 + 750 * point * x
    actions = {"v_ed": shear / 1e3, "m_ed": moment / 1e6, "indirect_support": x > 1100}
    scan = verdict(CSA, "shear", **SECTION, **stirrups, **actions).utilisation.max()
    found = assessed("shear", **BEAM | {"span": span}, **stirrups, p_live=point)
    assert_allclose(found.utilisation, scan, 5e-3)


def random_members(count):
    rng = np.random.default_rng(3)

    def some(*options):
        return rng.choice(options, count)

    support = some("simple", "cantilever", "continuous", "continuous")
    return Member.of(
        **SECTION,
        n_bars=4,
        support=support,
        spans=np.where(support == "continuous", some(2, 3), np.nan),
        span=some(3000, 7000),
        af_top=some(np.nan, 900, 2000),
        w_live=some(np.nan, 0.2, 12),
        p_dead=some(np.nan, np.nan, 30),
        point_position=some(np.nan, 0.3),
        v_ed=some(np.nan, np.nan, 40),
        m_ser=some(np.nan, np.nan, 50),
    )


def test_a_batch_equals_its_members_and_its_governing_sections():
    code, members = load_code(CSA), random_members(12)
    batch = Assessment(code, members, code.values())
    alone = [Assessment(code, members.take(k), code.values()) for k in range(12)]
    for check in (c for c in code.checks if "beam" in c.members and not c.when_given):
        found, each = batch.verdict(check), [one.verdict(check) for one in alone]
        used = np.broadcast_to(found.utilisation, 12)
        assert_allclose(used, [one.utilisation for one in each], 1e-6, err_msg=check.name)
        assert list(np.broadcast_to(found.status, 12)) == [one.status for one in each], check.name
        again = evaluate(code, check, batch.governing_section(check), code.values())
        assert_allclose(np.broadcast_to(again.utilisation, 12), used, 1e-6, err_msg=check.name)


def test_load_factors_and_columns_broadcast():
    gamma, span = np.array([[1.5], [2.0]]), np.array([4000, 5000, 6000])
    found = assessed("flexure", factors={"gamma_q": gamma}, **BEAM | {"span": span})
    assert_allclose(found.demand, (12.5 + 10 * gamma) * span**2 / 8)
    found = assessed("shear", factors={"gamma_q": gamma}, **BEAM | {"span": span})
    assert found.utilisation.shape == (2, 3)


@pytest.mark.parametrize(
    ("name", "columns", "share"),
    [
        ("flexure", {"p_live": 30}, (45 + 45) / (45 + 45 + 45)),
        ("flexure", {"support": "cantilever"}, 0.5),
        ("flexure", {"support": "continuous", "spans": 3, "af_top": 900}, 7 / 13),  # 7/60 and 1/10
        ("flexure", {"m_ed": 80}, np.nan),
        ("shear", {"w_live": 30}, 0.75),
        ("shear", {"w_live": 30, "support": "continuous", "af_top": 900}, 0.75),
        ("shear", {"v_ed": 30}, np.nan),
    ],
)
def test_the_live_share_of_the_governing_action(name, columns, share):
    code = load_code(CSA)
    loaded = Assessment(code, Member.of(**BEAM | columns), code.values())
    assert_allclose(loaded.live_share(code.find(name, "beam")), share)


@pytest.mark.parametrize(
    ("code", "shear"),
    [
        ("cnr-dt-203", 1.35 * 10 * 3),
        ("istructe-bs8110", 1.4 * 10 * 3),
        ("csa-s806-12", 1.4 * 10 * 2.5),
    ],
)
def test_european_webs_crush_under_the_shear_at_the_support(code, shear):
    beam = {"b": 300, "h": 550, "d": 500, "fc": 35, "fibre": "glass", "ffu": 900, "ef": 50000}
    beam |= {"af": 1500, "span": 6000, "w_dead": 10, "self_weight": "no"}
    found = frpopt.check(pd.DataFrame([beam]), code, "web-crushing")
    assert found["demand"].item() == pytest.approx(shear)
