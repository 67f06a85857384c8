from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frpopt import InputError
from frpopt.api.running import workload
from frpopt.files.study.inputs import Inputs
from frpopt.files.study.loading import load_study
from frpopt.files.study.members import plan_members
from frpopt.files.toml import parse_setting
from tests.studies import BEAM, run_study, write_study

LOGNORMAL = {"dist": "lognormal", "cov": 0.1}


@pytest.mark.parametrize(
    ("changes", "place", "remedy"),
    [
        ({"sead": 1}, "sead", "'seed'"),
        ({"codes": ["csa-s806"]}, "codes", "'csa-s806-12'"),
        ({"checks": ["flexur"]}, "checks", "'flexure'"),
        ({"checks": ["cover"]}, "checks", "Choose from: flexure"),
        ({"analysis": "reliabilty"}, "analysis", "'reliability'"),
        ({"members": BEAM | {"b": -300}}, "members.b", "negative"),
        ({"members": BEAM | {"d": [500, 0.45]}}, "members.d", "in m?"),
        ({"members": BEAM | {"exposur": "exterior"}}, "members.exposur", "'exposure'"),
        ({"members": BEAM | {"spann": 5000}}, "members.spann", "'span'"),
        ({"members": BEAM | {"h": "dd + 50"}}, "members.h", "unknown column 'dd'"),
        ({"members": BEAM | {"h": 400}}, "members", "d is not less than h"),
        ({"members": BEAM | {"d": {"from": 300, "to": 500}}}, "members.d", "steps"),
        ({"members": BEAM | {"d": []}}, "members.d", "empty"),
        ({"members": BEAM | {"product": "glass-50"}}, "members.product", "Give it once"),
        ({"members": {"b": 300, "d": 500}}, "members", "needs fc or fcu"),
        ({"members": {"file": "absent.csv"}}, "members.file", "absent.csv"),
        ({"loads": {"live_share": [25]}}, "loads.live_share", "0.25 for 25%"),
        ({"loads": {"combinations": "eurocod"}}, "loads.combinations", "'eurocode'"),
        ({"factors": {"csa-s806-12": {"phi_cc": 0.6}}}, "phi_cc", "'phi_c'"),
        ({"factors": {"csa-s806-12": {"phi_c": 65}}}, "phi_c", "0.65 for 65%"),
        ({"uncertainty": {"fcc": LOGNORMAL}}, "uncertainty.fcc", "'fc'"),
        ({"uncertainty": {"fc": {"cov": 15}}}, "uncertainty.fc", "Write 0.15"),
        ({"uncertainty": {"fc": {"dist": "lognormel"}}}, "fc.dist", "'lognormal'"),
        ({"uncertainty": {"model": "none", "bars": "aged"}}, "uncertainty.bars", "no ageing"),
        ({"uncertainty": {"model_error": {"check": "shear", "cov": 0.2}}}, "model_error", "`bias`"),
        ({"uncertainty": {"fc": {"cov": 0.1, "COV": 0.2}}}, "uncertainty.fc", "twice"),
        ({"uncertainty": {"model_error_rupture": LOGNORMAL}}, "uncertainty", "correlation"),
        ({"reliability": {"method": "monte"}}, "reliability.method", "'monte-carlo'"),
        ({"member": {"b": 300}}, "member", "'members'"),
        ({"Seed": 2}, "Seed", "given twice"),
        ({"reliability": {"seed": 2}}, "reliability.seed", "top of the file"),
        ({"members": BEAM | {"live_share": 0.5}}, "members.live_share", "under [loads]"),
        ({"members": BEAM | {"where": "fibre != 'GFRP'"}}, "members.where", "write 'glass'"),
        ({"members": BEAM | {"code": [{"h": 600}]}}, "members.code", "cannot name an axis"),
        ({"members": BEAM | {"beta": [1, 2], "h": "d + 50 * beta"}}, "members.beta", "an axis"),
        ({"members": BEAM | {"a/b": [{"h": 600}]}}, "members.a/b", "cannot name an axis"),
        ({"members": BEAM | {"exposure": {"from": "int", "to": "ext"}}}, "exposure", "a list"),
        ({"uncertainty": {"fc": {"cov": "15%"}}}, "uncertainty.fc.cov", "0.15 for 15%"),
        ({"format": 2}, "format", "Upgrade"),
    ],
)
def test_a_fault_is_named_with_its_place_and_remedy(tmp_path, changes, place, remedy):
    with pytest.raises(InputError) as caught:
        run_study(tmp_path, **changes)
    message = str(caught.value)
    assert "study.toml, line" in message and f"{place}: " in message and remedy in message


def test_faults_are_listed_together(tmp_path):
    faults = {
        "codes": ["csa-s806-12", "cnr-203"],
        "factors": {"csa-s806-12": {"phi_cc": 0.6}},
        "members": BEAM | {"b": -300, "ef": 50, "spann": 5000},
    }
    with pytest.raises(InputError) as caught:
        load_study(write_study(tmp_path, **faults))
    places = [line.split(": ")[0].rpartition(" ")[2] for line in str(caught.value).splitlines()]
    members = ["members.b", "members.ef", "members.spann"]
    assert places == ["codes", "factors.csa-s806-12.phi_cc", *members]


def test_a_fault_in_a_list_of_tables_names_its_own_line(tmp_path):
    path = tmp_path / "s.toml"
    path.write_text('analysis = "check"\n[[members.mix]]\nfc = 30\n[[members.mix]]\nfc = -3\n')
    with pytest.raises(InputError, match=r"line 5, members.mix\[2\].fc"):
        load_study(path)


def test_a_setting_replaces_its_key_however_that_is_spelt(tmp_path):
    path = tmp_path / "s.toml"
    path.write_text('analysis = "check"\n[Members]\nbw = [200, 300]\nd = [400, 500]\nEf = 40000\n')
    changes = ["members.b=[250,350]", "members.ef_GPa=50", "title=2024"]
    study = load_study(path, [parse_setting(change) for change in changes])
    found = study.members.generated
    assert (found.dims, found.member.ef, study.title) == (("b", "d"), 50_000, "2024")
    assert list(found.coords["b"]) == [250, 350]


def test_units_in_keys_steps_and_shares(tmp_path):
    members = {"b (in)": [10, 12], "d": {"from": "14 in", "to": "22 in", "step": "4 in"}}
    study = load_study(write_study(tmp_path, members=members, loads={"live_share": ["25%", 0.5]}))
    coords = study.members.generated.coords
    assert (list(coords["b"]), list(coords["d"])) == ([254, 304.8], [355.6, 457.2, 558.8])
    assert study.keys.loads.live_share == [0.25, 0.5]


VALUES = st.recursive(
    st.sampled_from([0, -1, 2, 300, 0.01, 1e300, np.inf, np.nan, True])
    | st.sampled_from(["", "d", "b / 0", "50 GPa", "1%", "glass", "lhs", "glass-50", "1,250"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["from", "to", "step", "steps", "b", "name"]), inner)
    ),
    max_leaves=5,
)
KEYS = ["b", "h", "fibre", "precast", "id", "x", "d_in", "file", "product", "where", "sampling"]


@pytest.mark.filterwarnings("ignore::frpopt.core.errors.FrpoptWarning")
@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(st.dictionaries(st.sampled_from([*KEYS, "samples"]), VALUES, max_size=3))
def test_any_members_table_gives_members_or_our_own_error(table):
    try:
        plan = plan_members({"fc": 30} | table, 1, Inputs(Path("absent/s.toml")))
        assert plan.generated.valid.any()
    except InputError as error:
        assert "s.toml" in str(error)


def members_of(folder, members):
    return load_study(write_study(folder, members=members)).members.generated


def test_units_formulas_and_parameters(tmp_path):
    columns = {"d": ["20 in", 600], "ef": "50 GPa", "h": "d + gap", "gap": 60, "fibre": "GFRP"}
    m = members_of(tmp_path, BEAM | columns).member
    assert (m.h.tolist(), m.ef, m.fibre) == ([568, 660], 50_000, "glass")


def test_a_table_products_and_a_bundle_are_axes(tmp_path):
    (tmp_path / "m.csv").write_text("id,b,d\n007,300,500\nB,250,400\n")
    mixes = [{"name": "lean", "fc": 25}, {"name": "rich", "fc": 60}]
    found = members_of(
        tmp_path, {"file": "m.csv", "product": ["glass-50", "carbon-120"], "mix": mixes}
    )
    assert found.dims == ("id", "product", "mix")
    assert list(found.coords["id"]) == ["007", "B"]
    assert found.member.ef.ravel().tolist() == [50_000, 120_000]


def test_a_latin_hypercube_has_one_member_in_each_stratum(tmp_path):
    sample = {"sampling": "lhs", "samples": 20, "d": {"from": 300, "to": 700}}
    depths = members_of(tmp_path, BEAM | sample).member.d
    assert np.sort((depths - 300) // 20).tolist() == list(range(20))


def test_an_entry_overrides_only_what_it_says(tmp_path):
    entries = {"fc": {"cov": 0.1}, "dead": {"bias": 1.1}}
    model = load_study(write_study(tmp_path, codes=["cnr-dt-203"], uncertainty=entries)).statistics
    fc, loads = model.variables["fc"], model.loads["eurocode"]
    assert (fc.dist, fc.fractile, fc.cov, fc.standing) == ("lognormal", 0.05, 0.1, "given")
    assert (loads["dead"].bias, loads["dead"].cov, "self_weight" in loads) == (1.1, 0.1, False)


def statistics_of(folder, entries):
    return load_study(write_study(folder, codes=["cnr-dt-203"], uncertainty=entries)).statistics


@pytest.mark.parametrize(
    "selector", [{"mode": "rupture"}, {"check": "shear"}, {"where": "d > 900"}, {"members": "slab"}]
)
def test_a_model_error_for_some_members_leaves_the_others_as_fitted(tmp_path, selector):
    entry = {"bias": 1.2, "cov": 0.2} | selector
    *kept, last = statistics_of(tmp_path, {"model_error": entry}).model_errors
    assert kept == statistics_of(tmp_path, {}).model_errors
    assert (last.bias, last.cov) == (1.2, 0.2)


@pytest.mark.parametrize(
    "entries",
    [
        {"self_weight": LOGNORMAL | {"bias": 1.3}, "dead": LOGNORMAL},
        {"snow_yearly": LOGNORMAL | {"bias": 0.3}, "snow": LOGNORMAL},
        {"ffv": LOGNORMAL},
        {"ffu": {"bias": 1.2}},
        {"model_error": {"bias": 1.1, "cov": 0.2}},
        {"ageing": {"loss": 0.2}},
    ],
)
def test_letter_case_changes_no_statistic(tmp_path, entries):
    shouted = {
        name.upper(): {key.upper(): value for key, value in entry.items()}
        for name, entry in entries.items()
    }
    assert statistics_of(tmp_path, shouted) == statistics_of(tmp_path, entries)


def test_a_huge_study_is_refused_with_the_axis_to_cut(tmp_path):
    def axis(low, high, steps):
        return {"from": low, "to": high, "steps": steps}

    grid = {"b": axis(200, 500, 1000), "d": axis(300, 900, 3000), "fc": axis(20, 60, 1000)}
    with pytest.raises(InputError, match=r"3,000,000,000 designs.*longest axis, d "):
        workload(load_study(write_study(tmp_path, members=BEAM | grid)))


@pytest.mark.parametrize(
    ("selector", "meant"),
    [({"check": "sheer"}, "shear"), ({"members": "baem"}, "beam")],
)
def test_a_model_error_that_could_fit_no_member_is_refused(tmp_path, selector, meant):
    uncertainty = {"model_error": {"bias": 1.1, "cov": 0.2, **selector}}
    with pytest.raises(InputError, match=rf"model_error.*{meant}"):
        load_study(write_study(tmp_path, uncertainty=uncertainty))
