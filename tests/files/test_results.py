import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import frpopt
from frpopt.core.errors import InputError
from frpopt.files import results
from frpopt.files.results import load_result, save_result
from frpopt.files.writing import write_atomically

ATTRIBUTES = {
    "yes": True,
    "nothing": None,
    "study": {"members": {"d": [350, 550.5], "precast": False}, "notes": [None, {"a/b": "φ"}]},
    "by_year": {1: 4.7, (5, 50): 3.8},
    "seed": 2**100,
    "largest": 2**63,
    "small": -3,
    "infinite": float("inf"),
    "one": ["flexure"],
    "none": [],
    "empty": "",
    "looks_like_json": "true",
    "a/b": "with\0null",
    "long": "x" * 200_000,
    "coordinates": "polar",
    "scale_factor": 2.0,
    "_FillValue": 1.0,
    "units": "days since casting",
    "frpopt_encoding": "mine",
    7: "seven",
}
DATASETS = {
    "numbers": xr.Dataset({"beta": ("d", [np.nan, np.inf, -np.inf]), "n": 3}, {"d": [1, 2, 3]}),
    "slashes": xr.Dataset(
        {"kN/m": (("a/d", "a_d"), np.ones((2, 1))), "kN_m": 2.0, "": 1, ".": 2, 5: 3},
        {"a/d": [1.5, 2.5], "factors.csa-s806-12.phi_c": 0.65, "bar size": ("a/d", [12, 16])},
    ),
    "text": xr.Dataset(
        {"mode": ("id", ["", "rupture", "φ"]), "title": "beams", "blank": ("id", [""] * 3)},
        {"id": ["007", "NA", "007"], "code": "csa-s806-12"},
    ),
    "booleans": xr.Dataset(
        {"converged": ("precast", [True, False]), "all": True},
        {"precast": [False, True], "flag": ("precast", [True, True])},
    ),
    "mixed": xr.Dataset(
        {"note": ("k", np.array([None, "a", np.nan], object)), "odd": ("k", ["a\0b", "c", "d"])},
        {"k": np.array(["auto", 2, 2**70], object)},
    ),
    "empty": xr.Dataset({"cost": ("design", [])}, {"design": np.array([], str)}),
    "stacked": xr.Dataset({"pf": (("a", "b"), np.eye(2))}, {"a": ["x", "y"], "b": [1, 2]}).stack(
        design=["a", "b"]
    ),
    "table": pd.DataFrame({"id": ["a", None], "kind": ["x", "y"], "v": [1.0, 2.0]}).to_xarray(),
    "attributes": xr.Dataset({"v": ("x", [1.0, 2.0], ATTRIBUTES)}, attrs=ATTRIBUTES),
}


@pytest.mark.parametrize("name", DATASETS)
def test_a_result_is_read_back_equal(name, tmp_path):
    dataset = DATASETS[name]
    before = dataset.copy(deep=True)
    save_result(dataset, tmp_path)
    loaded = load_result(tmp_path)
    xr.testing.assert_identical(dataset, before)
    xr.testing.assert_equal(loaded, dataset)
    assert repr({key: loaded.attrs[key] for key in dataset.attrs}) == repr(dataset.attrs)
    for key, variable in dataset.variables.items():
        assert repr(loaded.variables[key].attrs) == repr(variable.attrs)
        assert (loaded.variables[key].dtype == bool) == (variable.dtype == bool)
    assert len(xr.load_dataset(tmp_path / "result.nc").data_vars) == len(dataset.data_vars)


def test_plain_xarray_reads_values_labels_study_and_versions(tmp_path):
    dataset = xr.Dataset(
        {"beta": ("code", [3.8, 4.1]), "converged": ("code", [True, False])},
        {"code": ["csa-s806-12", "cnr-dt-203"]},
        {"study": ATTRIBUTES["study"], "seed": 1},
    )
    plain = xr.load_dataset(save_result(dataset, tmp_path / "beams.nc"))
    assert plain["beta"].sel(code="cnr-dt-203") == 4.1
    assert plain["converged"].dtype == bool
    assert json.loads(plain.attrs["study"]) == ATTRIBUTES["study"]
    assert (plain.attrs["seed"], plain.attrs["format_version"]) == (1, 1)
    assert plain.attrs["frpopt_version"] == frpopt.__version__
    assert plain.attrs["numpy_version"] == np.__version__


def test_an_old_format_is_migrated_and_a_newer_one_refused(tmp_path, monkeypatch):
    save_result(xr.Dataset({"beta": 3.8}), tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(results, "FORMAT_VERSION", 2)
        patch.setitem(results.MIGRATIONS, 1, lambda old: old.rename(beta="index"))
        migrated = load_result(tmp_path)
        assert (migrated["index"], migrated.attrs["format_version"]) == (3.8, 2)
        save_result(migrated, tmp_path)
    with pytest.raises(InputError, match=r"newer frpopt, in format 2.*Upgrade"):
        load_result(tmp_path)


def test_missing_damaged_and_foreign_files_are_bad_input(tmp_path):
    with pytest.raises(InputError, match=r"result\.nc does not exist"):
        load_result(tmp_path)
    file = save_result(DATASETS["numbers"], tmp_path)
    whole = file.read_bytes()
    DATASETS["numbers"].to_netcdf(tmp_path / "foreign.nc", engine="h5netcdf")
    for content in (b"", whole[: len(whole) // 2], (tmp_path / "foreign.nc").read_bytes()):
        file.write_bytes(content)
        with pytest.raises(InputError, match="damaged, or is not a result"):
            load_result(file)


def test_a_file_is_replaced_whole_or_not_at_all(tmp_path):
    file = tmp_path / "summary.csv"
    file.write_text("old")
    mode = file.stat().st_mode
    with pytest.raises(KeyboardInterrupt), write_atomically(file) as partial:
        partial.write_text("half")
        raise KeyboardInterrupt
    assert (file.read_text(), list(tmp_path.iterdir())) == ("old", [file])
    with write_atomically(file) as partial:
        assert partial.suffix == ".csv"
        partial.write_text("new")
    assert (file.read_text(), list(tmp_path.iterdir())) == ("new", [file])
    assert file.stat().st_mode == mode


def test_a_place_that_cannot_be_written_is_bad_input(tmp_path):
    (tmp_path / "file").touch()
    for path in (tmp_path, tmp_path / "file" / "below.csv"):
        with pytest.raises(InputError, match="cannot write to"), write_atomically(path):
            pass
