"""The model errors and reference models that ship, and how a study takes them."""

import re

import numpy as np
import pytest

from frpopt.analyses.reference import FITTED_MODELS, reference_truth
from frpopt.analyses.uncertainty.model_errors import choose_errors
from frpopt.analyses.validation.reference_fit import fit_coefficients, held_out
from frpopt.analyses.validation.shipped import held_out_table
from frpopt.core.member import Member
from frpopt.files.study.uncertainty import shipped_model_errors
from scripts.fit_model_errors import files, fit_all
from tests.kinds import MEMBERS
from tests.studies import BEAM, run_study
from tests.support import verdict

SHEAR, PUNCHING = FITTED_MODELS
NUMBER = re.compile(r"\d+\.\d+")


@pytest.fixture(scope="module")
def fitted(shared):
    return fit_all(shared / "data")


def test_the_shipped_fits_are_those_of_todays_equations(fitted):
    """Another machine may round the last digit the other way."""
    for path, text in files(fitted).items():
        old, stale = path.read_text(encoding="utf-8"), f"{path.name} is stale: run `make fit`"
        if NUMBER.sub("", old).split() != NUMBER.sub("", text).split():
            pytest.fail(stale)
        figures = [np.array(NUMBER.findall(each), float) for each in (old, text)]
        assert np.allclose(*figures, 0, 0.011 if path.suffix == ".md" else 0.0021), stale


@pytest.mark.parametrize("name", ["shear", "punching"])
def test_the_reference_holds_on_series_that_it_has_not_seen(fitted, name):
    found = held_out_table(fitted[name])
    assert found["bias, held out"].between(0.95, 1.2).all()
    assert (found["COV, held out"] < found["its COV"] + 0.02).all()
    # That class has 8 series, too few for an interval to be trusted.
    assert set(found.loc[found["class"] != "arching, FRP stirrups", "trends, held out"]) == {"none"}


def random_beams(count=400):
    generator = np.random.default_rng(1)
    ranges = {"b": (150, 500), "d": (100, 900), "fc": (20, 80), "af": (300, 5000)}
    ranges |= {"ef": (4e4, 1.5e5), "a_d": (1, 5), "efv": (4e4, 1.2e5), "ffv": (400, 1500)}
    ranges |= {"c1": (200, 600), "afv_s": (0.2, 2)}
    columns = {name: generator.uniform(*ends, count) for name, ends in ranges.items()}
    columns["afv_s"] *= generator.random(count) < 0.5
    return Member.of(**columns)


def coefficients(model):
    own = (e.coefficients for e in shipped_model_errors() if e.check == model.check)
    return next(filter(None, own))


@pytest.mark.parametrize("model", FITTED_MODELS, ids=lambda model: model.check)
def test_a_fit_finds_known_coefficients(model):
    m = random_beams()
    known = {name: round(0.8 * value, 3) for name, value in coefficients(model).items()}
    assert fit_coefficients(model, m, model.resistance(known, m)) == pytest.approx(known, abs=0.005)


def test_a_series_that_is_held_out_cannot_bend_the_fit():
    m, series = random_beams(40), np.arange(40) // 10
    measured = PUNCHING.resistance(coefficients(PUNCHING), m) * np.where(series == 0, 2, 1)
    np.testing.assert_allclose(held_out(PUNCHING, m, measured, series)[:10], 2, rtol=0.005)


@pytest.mark.parametrize("model", FITTED_MODELS, ids=lambda model: model.check)
def test_more_material_never_weakens_the_reference(model):
    m, c = random_beams(), coefficients(model)
    for name in ("fc", "af", "ef", "d", "afv_s", "efv", "ffv", "c1"):
        more = m.replace(**{name: 1.1 * getattr(m, name)})
        assert np.all(model.resistance(c, more) >= model.resistance(c, m) * (1 - 1e-12)), name


def test_the_reference_has_no_step_where_arching_sets_in():
    m, c = random_beams(), coefficients(SHEAR)
    below, above = (SHEAR.resistance(c, m.replace(a_d=a_d)) for a_d in (2.4999, 2.5))
    np.testing.assert_allclose(below, above, rtol=1e-3)


def chosen(kind, check, **changes):
    m = Member.of(member=kind, **MEMBERS[kind] | changes).flat((1,))
    m, entries = m.replace(b=np.atleast_1d(m.b)), shipped_model_errors()
    truth = reference_truth(kind, check, entries)
    return m, truth, choose_errors(entries, truth, m).entries[0]


@pytest.mark.parametrize(
    ("kind", "check", "changes", "standing", "source"),
    [
        ("beam", "shear", {"a_d": 3}, "fitted", "slender, FRP stirrups"),
        ("beam", "shear", {"a_d": 1.5}, "fitted", "arching, FRP stirrups"),
        ("beam", "flexure", {}, "assumed", "IStructE"),
        ("column", "axial", {}, "fitted", "eccentric"),
        ("column", "axial", {"m_ed": 0}, "fitted", "concentric"),
        ("flat-slab", "punching", {}, "fitted", "interior"),
        ("flat-slab", "punching", {"position": "edge"}, "assumed", "no tests"),
        ("bonded-beam", "flexure", {}, "fitted", "laminates, debonding"),
        ("bonded-beam", "flexure", {"rho_s": 0.025}, "fitted", "laminates, crushing"),
        ("bonded-beam", "flexure", {"plies": 0}, "published", "steel bars"),
        ("bonded-beam", "flexure", {"wrap": "u"}, "published", "steel bars"),
        ("bonded-beam", "flexure", {"plies": 0, "a_nsm": 100}, "assumed", "no tests"),
        ("bonded-beam", "shear", {"wrap": "u"}, "fitted", "U-wraps"),
        ("bonded-beam", "shear", {"wrap": "u", "plies": 0}, "fitted", "no wrap"),
        ("wrapped-column", "confinement", {}, "assumed", "no tests"),
        ("masonry-wall", "flexure", {}, "assumed", "no tests"),
    ],
)
def test_each_member_gets_the_error_of_its_class(kind, check, changes, standing, source):
    *_, entry = chosen(kind, check, **changes)
    assert entry.standing == standing
    assert source in entry.source


@pytest.mark.parametrize(
    ("kind", "check", "changes"),
    [
        ("flat-slab", "punching", {"position": "edge"}),
        ("beam", "shear", {"a_d": 3, "n_ed": -200}),
        ("bonded-beam", "flexure", {"plies": 0, "a_nsm": 100, "df": 535}),
    ],
)
def test_a_code_stands_in_where_the_reference_knows_nothing(kind, check, changes):
    m, truth, _ = chosen(kind, check, **changes)
    columns = MEMBERS[kind] | changes | {"member": kind, "v_ed": np.nan}
    expected = verdict("csa-s806-12", check, nominal=True, **columns).capacity
    assert truth.resistance(m) / (1e6 if check == "flexure" else 1e3) == pytest.approx(expected)
    assert any(np.all(where) and "stands in" in text for where, text in truth.notes(m))


def test_a_study_flags_members_beyond_the_tests(tmp_path):
    members = BEAM | {"d": [500, 1500], "h": "d + 50", "a_d": 3, "n_ed": [0, 100]}
    flags = run_study(tmp_path, checks=["shear"], members=members)["flags"].squeeze()
    assert flags.sel(d=500, n_ed=0).item() == ""
    assert "d is outside the range of the tests" in flags.sel(d=1500, n_ed=0).item()
    assert "stands in" in flags.sel(d=500, n_ed=100).item()
