"""Codes that users add, from the file to the result."""

import importlib
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import frpopt
from frpopt.cli import execute
from frpopt.files.study.archive import fingerprint
from frpopt.files.study.loading import load_study
from tests.parallel.test_cluster import loopback_cluster
from tests.studies import BEAM, run_study, write_study
from tests.test_docs import ROOT, examples, run_console

pytestmark = pytest.mark.filterwarnings("ignore::frpopt.FrpoptWarning")

TUTORIAL = examples(ROOT / "docs" / "own-equation.md")
FILES = {title: text for _, title, text in TUTORIAL if title}
JSCE = FILES["jsce.py"]
SLENDER = BEAM | {"rho": 0.01, "a_d": 3}
STUDY = {"plugins": ["jsce.py"], "codes": ["jsce-1997"], "checks": ["shear"], "members": SLENDER}


@pytest.fixture(autouse=True)
def _with_the_tutorials_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")


def capacity(code, check, plugins=(), **columns):
    table = pd.DataFrame([SLENDER | columns])
    return frpopt.check(table, code, check, plugins=plugins)["capacity"].item()


def test_a_file_adds_a_code_and_says_that_it_is_run():
    with pytest.warns(frpopt.FrpoptWarning, match="jsce.py is run as code"):
        found = capacity("jsce-1997", "shear", ["jsce.py"])
    # 2^0.25 × 0.25^(1/3) × 0.2 × 35^(1/3) × 300 × 500 / 1.3
    assert found == pytest.approx(1.1892 * 0.62996 * 0.65421 * 150 / 1.3, rel=1e-4)


def test_a_replaced_check_leaves_the_others_and_the_base_alone():
    before = capacity("csa-s806-12", "shear")
    own = 0.1 * 0.65 * 35**0.5 * 150
    assert capacity("my-csa", "shear", ["my_csa.py"]) == pytest.approx(own)
    assert capacity("my-csa", "flexure", ["my_csa.py"]) == capacity("csa-s806-12", "flexure")
    assert capacity("csa-s806-12", "shear", ["my_csa.py"]) == before != pytest.approx(own)


def test_a_variant_is_its_base_with_other_factors_and_runs_nothing(tmp_path):
    with warnings.catch_warnings(action="error"):
        carbon = capacity("csa-draft", "flexure", ["draft.toml"], fibre="carbon")
    assert carbon == capacity("csa-s806-12", "flexure", fibre="carbon")
    factors = {"csa-s806-12": {"phi_f.glass": 0.65, "rupture_margin": 1.5}}
    beta = run_study(
        tmp_path,
        plugins=["draft.toml"],
        codes=["csa-draft", "csa-s806-12"],
        checks=["flexure", "shear"],
        factors=factors,
        members=SLENDER | {"rho": [0.002, 0.01]},
        uncertainty={"resistance": "code"},  # so it must inherit the fitted model error too
    )["beta"]
    np.testing.assert_allclose(beta.sel(code="csa-draft"), beta.sel(code="csa-s806-12"))


def test_a_capacity_that_depends_on_the_action_is_balanced(tmp_path):
    Path("jsce.py").write_text(JSCE.replace("Outcome(capacity,", "Outcome(capacity - m.v_ed,"))
    limit = run_study(tmp_path, **STUDY)["design_resistance"].item()
    assert limit == pytest.approx(56.55 / 2, rel=1e-3)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("def shear(m, f):", "def shear(m, f)", 7, "expected ':'"),
        ("import numpy as np", "import numpi as np", 1, "No module named 'numpi'"),
        ("np.minimum(0.72,", "min(0.72,", 9, "np.minimum"),
        ("np.minimum(0.72, 0.2 * m.fc", "np.min(0.2 * m.fc", 6, "changes with the other members"),
        ("m.fc **", "m.fcc **", 9, "Did you mean 'fc'"),
        ("m.af / (m.b * m.d)", "m.rho", 11, "reaches a check as af"),
        ("f.gamma_b\n", "f.gamma_c\n", 12, "no factor 'gamma_c'"),
        ("f.gamma_b\n", "f.gamma_b / 1000\n", 6, "do not convert"),
        ("return Outcome(", "Outcome(", 6, "returns nothing"),
        (', action="v_ed"', "", 6, 'Add `action="v_ed"`'),
        ('"jsce-1997"', '"cnr-dt-203"', 16, "is taken"),
        ('"member"', '"membre"', 16, "Did you mean 'member'"),
        ("Factor(1.3", "Factor(130", 16, "cannot be a factor"),
        ('{"gamma_b"', '{"gamma_s"', 16, "is a load factor"),
        ('loads="eurocode"', 'base="csa"', 16, "Did you mean 'csa-s806-12'"),
    ],
)
def test_a_fault_gets_one_message_with_its_line(capsys, old, new, line, words):
    assert old in JSCE
    Path("jsce.py").write_text(JSCE.replace(old, new))
    assert execute(["check", "beam.csv", "--plugin", "jsce.py", "--code", "jsce-1997"]) == 2
    out, err = capsys.readouterr()
    assert not out and "Traceback" not in err and err.count("error:") == 1
    assert f"jsce.py, line {line}" in err and words in err


def test_a_fault_in_a_variant_names_its_line():
    Path("draft.toml").write_text(FILES["draft.toml"].replace("rupture_margin", "rupture_margn"))
    with pytest.raises(frpopt.InputError, match=r"draft.toml, line 7.*mean 'rupture_margin'"):
        capacity("csa-draft", "flexure", ["draft.toml"])


def test_a_stored_plugin_is_run_only_on_trust(tmp_path, capsys):
    first = frpopt.run(write_study(tmp_path, **STUDY), out="first", workers=1)
    Path("jsce.py").unlink()
    assert execute(["rerun", "first", "--workers", "1"]) == 2
    assert "--trust" in capsys.readouterr().err
    assert execute(["rerun", "first", "--workers", "1", "--trust"]) == 0
    assert xr.load_dataset("first/rerun/result.nc")["beta"].item() == first["beta"].item()


@pytest.fixture
def importable(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield
    for name in ("jsce", "jsce_constants"):
        sys.modules.pop(name, None)


@pytest.fixture
def installed(importable):
    Path("jsce-1.dist-info").mkdir()
    Path("jsce-1.dist-info/METADATA").write_text("Metadata-Version: 2.1\nName: jsce\nVersion: 1\n")
    Path("jsce-1.dist-info/entry_points.txt").write_text("[frpopt.codes]\njsce-1997 = jsce:jsce\n")
    importlib.invalidate_caches()


def test_an_installed_package_is_run_only_when_named(installed):
    capacity("csa-s806-12", "shear")
    assert "jsce" not in sys.modules
    with pytest.warns(frpopt.FrpoptWarning, match="is run as code"):
        assert capacity("jsce-1997", "shear") == pytest.approx(56.55, rel=1e-3)


@pytest.mark.parametrize(
    ("plugins", "changed"),
    [(["jsce.py"], "jsce.py"), (["jsce.py"], "jsce_constants.py"), ([], "jsce.py")],
)
def test_saved_blocks_do_not_outlive_a_change(request, tmp_path, plugins, changed):
    request.getfixturevalue("importable" if plugins else "installed")
    Path("jsce_constants.py").write_text("CAP = 0.72\n")
    Path("jsce.py").write_text("import jsce_constants\n" + JSCE)
    study = write_study(tmp_path, **STUDY | {"plugins": plugins})
    before = fingerprint(load_study(study))
    assert fingerprint(load_study(study)) == before
    Path(changed).write_text(Path(changed).read_text().replace("0.72", "0.70"))
    assert fingerprint(load_study(study)) != before


ON_WORKERS = STUDY | {
    "analysis": "comparison",
    "uncertainty": {"resistance": "code", "bars": ["new", "aged"]},
}


WITH_A_CLAUSE = JSCE.replace(
    "fv = np.minimum(0.72, 0.2 * m.fc ** (1 / 3))", "fv = stress(m.fc)"
) + (
    "from frpopt.plugin import clause\n"
    "stress = clause('6.3.3', 'f_v', 'MPa')(lambda fc: np.minimum(0.72, 0.2 * fc ** (1 / 3)))\n"
)


@pytest.mark.slow
def test_local_workers_give_the_same_numbers(tmp_path):
    Path("jsce.py").write_text(WITH_A_CLAUSE)
    study = write_study(tmp_path, **ON_WORKERS)
    shared_out = frpopt.run(study, workers=2)
    assert "one core" not in shared_out.attrs["warnings"]
    xr.testing.assert_equal(shared_out, frpopt.run(study, workers=1))


@pytest.mark.parametrize(
    ("analysis", "variable"),
    [
        ("check", "capacity"),
        ("service-life", "beta"),
        ("sensitivity", "st"),
        ("optimisation", "cost"),
    ],
)
@pytest.mark.slow
def test_a_copy_of_a_code_gives_its_results_in_every_analysis(tmp_path, analysis, variable):
    Path("copy.py").write_text(
        "from frpopt.plugin import define_code\ncopy = define_code('copy', base='csa-s806-12')\n"
    )
    study = {"analysis": analysis, "plugins": ["copy.py"]}
    if analysis == "optimisation":
        members = {"product": "glass-50", "span": 5000, "w_dead": 8, "w_live": 8, "fc": 35}
        study |= {"members": members, "checks": []}
    ours, theirs = (run_study(tmp_path, **study, codes=[code]) for code in ("copy", "csa-s806-12"))
    assert np.isfinite(ours[variable]).any()
    np.testing.assert_allclose(ours[variable], theirs[variable])


@pytest.mark.slow
def test_a_cluster_needs_neither_the_file_nor_the_package(request, tmp_path):
    Path("jsce.py").write_text(WITH_A_CLAUSE)
    with loopback_cluster(n_workers=1) as cluster:
        study = write_study(tmp_path, **ON_WORKERS)
        alone = frpopt.run(study, workers=1)
        xr.testing.assert_equal(frpopt.run(study, scheduler=cluster.scheduler_address), alone)
        request.getfixturevalue("installed")  # after the workers have started
        study = write_study(tmp_path, **ON_WORKERS | {"plugins": []})
        xr.testing.assert_equal(frpopt.run(study, scheduler=cluster.scheduler_address), alone)


@pytest.mark.slow
def test_the_tutorial_on_the_public_tests(shared, capsys):
    Path("tests.csv").write_bytes((shared / "data" / "shear-no-stirrups.csv").read_bytes())
    for _, title, text in TUTORIAL:
        if not title and text.startswith(("$ frpopt validate", "$ frpopt run")):
            run_console(text, capsys)
    tests = pd.read_csv("tests.csv").query("a_d >= 2.5")
    size = np.minimum(1.5, (1000 / tests.d) ** 0.25)
    bars = np.minimum(1.5, np.cbrt(tests.rho * tests.ef / 2000))
    by_hand = size * bars * np.minimum(0.72, 0.2 * np.cbrt(tests.fc)) * tests.b * tests.d / 1000
    row = frpopt.validate("tests.csv", "shear", "jsce-1997", where="a_d >= 2.5", plugins="jsce.py")
    assert row["n"].item() == len(tests)
    assert row["mean"].item() == pytest.approx((tests.v_test / by_hand).mean())

    # Loaded afresh under the calibrated factor, and sampled, the members reach the target.
    factor = xr.load_dataset("calibrated/result.nc")["calibrated"].item()
    afresh = {"analysis": "reliability", "reliability.method": "auto", "seed": 9}
    afresh["factors.jsce-1997.gamma_b"] = factor
    beta = frpopt.run("calibrate.toml", settings=afresh, workers=1)["beta"]
    assert float(beta.mean()) == pytest.approx(3.8, abs=0.06)
