import os
import sys
import warnings
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from frpopt.core.errors import AnalysisError, FrpoptWarning, InputError
from frpopt.files import run_folder
from frpopt.files.results import load_result
from frpopt.files.run_folder import RunFolder
from frpopt.parallel import execution, map_blocks

SQUARES = [0, 1, 4, 9]
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits and links")


@pytest.fixture
def out(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    return tmp_path / "out"


@contextmanager
def running(out, identity="study", fingerprint="inputs", **options):
    with (
        RunFolder(out, identity=identity, fingerprint=fingerprint, **options) as folder,
        execution(workers=1, store=folder.store),
    ):
        yield folder


def computed(out, **options):
    """The blocks that had to be run, in a run that stops before its result is saved."""
    ran = []
    with running(out, **options):
        found = map_blocks(lambda s, b: ran.append(b) or b**s, 2, range(4), label="squares")
    assert found == SQUARES
    return ran


def finish(out, **options):
    with running(out, **options) as folder:
        folder.save(xr.Dataset({"beta": 3.8}))


def blocks_file(out):
    [file] = out.glob("*.blocks")
    return file


def test_blocks_are_reused_until_the_result_is_saved(out):
    assert computed(out) == [0, 1, 2, 3]
    assert computed(out) == []
    with running(out) as folder:
        assert len(folder.store) == 4
    finish(out)
    assert [file.name for file in out.iterdir()] == ["result.nc"]
    assert load_result(out).attrs["study_id"] == "study"


def test_blocks_of_other_inputs_or_another_program_are_not_reused_nor_lost(out, monkeypatch):
    computed(out)
    assert len(computed(out, fingerprint="edited config")) == 4
    assert len(computed(out, identity="edited study")) == 4
    assert computed(out) == []
    monkeypatch.setattr(run_folder, "_program_hash", lambda: "edited source")
    assert len(computed(out)) == 4


def test_renaming_a_file_of_blocks_does_not_make_it_fresh(out):
    computed(out, fingerprint="old")
    old = blocks_file(out).rename(out.parent / "old")
    computed(out)
    old.replace(blocks_file(out))
    assert len(computed(out)) == 4


def test_calls_made_in_another_order_do_not_get_each_others_blocks(out):
    def scaled(factor):
        shared = {"k": np.broadcast_to(factor, 3)}
        return map_blocks(lambda s, b: s["k"][0] * b, shared, [1, 2], label="same")

    for order in ([2.0, 3.0], [3.0, 2.0]):
        with running(out):
            assert [scaled(k) for k in order] == [[k, 2 * k] for k in order]


def test_calls_within_a_saved_block_do_not_shift_later_calls(out):
    ran = []

    def inner(offset):
        return map_blocks(lambda s, b: ran.append(b) or offset + b, None, [0, 1], label="inner")

    for _ in range(2):
        with running(out):
            assert map_blocks(lambda s, b: inner(10), None, [0], label="outer") == [[10, 11]]
            assert inner(20) == [20, 21]
    assert len(ran) == 4


def test_any_damage_costs_only_the_damaged_block(out):
    computed(out)
    file = blocks_file(out)
    sound = file.read_bytes()
    for at in range(0, len(sound), 13):
        file.write_bytes(sound[:at] + bytes([sound[at] ^ 0x81]) + sound[at + 1 :])
        assert len(computed(out)) == 1
    for cut in (1, len(sound) // 4 - 20):
        file.write_bytes(sound[:-cut])
        assert computed(out) == [3]
        assert computed(out) == []


@dataclass
class Tally:
    failures: int


def test_every_kind_of_result_comes_back_with_its_warnings(out):
    results = [np.arange(3.0), {"a": (1, [None])}, Tally(2), None]
    results += [pd.DataFrame({"id": ["007"]}), xr.Dataset({"pf": ("x", [np.nan])})]

    def work(shared, block):
        warnings.warn("outside the tests", FrpoptWarning, stacklevel=1)
        return results[block]

    for attempt in (work, lambda s, b: pytest.fail("ran again")):
        with running(out), pytest.warns(FrpoptWarning, match="outside the tests"):
            found = map_blocks(attempt, None, range(6), label="kinds")
        assert repr(found) == repr(results)


def test_blocks_from_another_user_are_never_unpickled(out, tmp_path, monkeypatch):
    trace = tmp_path / "unpickled"

    class LeavesTrace:
        def __reduce__(self):
            return os.mkdir, (str(trace),)

    def attempt(result):
        with running(out):
            return map_blocks(lambda s, b: result, None, [0], label="x")

    attempt(LeavesTrace())
    with monkeypatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(tmp_path / "another user"))
        assert attempt(1) == [1]
        assert not trace.exists()
    attempt(1)
    assert trace.exists()  # So it was the key that stopped it.


@contextmanager
def room_for(size):
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@posix
def test_a_full_disk_loses_nothing_that_was_saved(out):
    computed(out)
    size = blocks_file(out).stat().st_size
    blocks_file(out).unlink()
    with pytest.raises(AnalysisError, match="Free some space"), room_for(size * 5 // 8):
        computed(out)
    assert computed(out) == [2, 3]
    with pytest.raises(AnalysisError, match="Free some space"), room_for(100):
        finish(out)
    assert list(out.iterdir()) == [blocks_file(out)]
    assert computed(out) == []


def test_two_runs_cannot_share_a_folder(out):
    with running(out):
        for _ in range(2):  # A refusal must leave the lock as it is.
            with pytest.raises(InputError, match="another run is using"):
                finish(out, overwrite=True)
    finish(out)


def test_another_studys_result_is_replaced_only_when_asked(out):
    finish(out)
    finish(out, fingerprint="same study, edited config")
    with pytest.raises(InputError, match=r"different study.*--out.*--overwrite"):
        finish(out, identity="other")
    computed(out, identity="other", overwrite=True)
    assert load_result(out).attrs["study_id"] == "study"
    finish(out, identity="other", overwrite=True)
    assert load_result(out).attrs["study_id"] == "other"


def test_a_file_that_is_not_ours_is_not_replaced(out):
    out.mkdir()
    (out / "result.nc").write_text("ocean temperatures")
    with pytest.raises(InputError, match="--overwrite"):
        finish(out)
    assert (out / "result.nc").read_text() == "ocean temperatures"


@pytest.mark.parametrize("place", ["", "below"])
def test_a_folder_that_cannot_be_written_is_reported_before_any_work(out, place):
    out.write_text("a file")
    with pytest.raises(InputError, match="--out"), running(out / place):
        pytest.fail("work began")


@posix
def test_a_link_in_place_of_the_blocks_is_not_followed(out, tmp_path):
    computed(out)
    file = blocks_file(out)
    file.unlink()
    file.symlink_to(tmp_path / "elsewhere")
    with pytest.raises(InputError, match="--out"):
        computed(out)
    assert not (tmp_path / "elsewhere").exists()


def test_a_run_that_saves_nothing_leaves_no_folder(out):
    with running(out):
        assert out.is_dir()
    assert not out.exists()
