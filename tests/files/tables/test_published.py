"""Collections of tests, tidied and as their authors published them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from frpopt.core.errors import InputError
from frpopt.files.tables import read_members

MAPS = Path(__file__).parent / "maps"


@pytest.mark.filterwarnings("error")
def test_every_real_test_is_within_the_ranges(shared):
    files = [*(shared / "data").glob("*.csv"), shared / "reference/capacities.csv"]
    assert len(files) == 7
    for file in files:
        table, expected = read_members(file), pd.read_csv(file)
        assert list(table.ids) == list(expected["id"])
        np.testing.assert_allclose(table.columns["ef"], expected["ef"], rtol=1e-14)


@pytest.mark.parametrize("name", ["shear-no-stirrups.xls", "bonded-flexure.xlsx"])
def test_a_published_file_gives_the_values_of_the_tidy_one(shared, name):
    stem = Path(name).stem
    table = read_members(shared / "data/as-published" / name, column_map=MAPS / f"{stem}.toml")
    tidy = pd.read_csv(shared / "data" / f"{stem}.csv")
    # The number in a tidy id counts the published rows below the header.
    found = table.to_frame().set_index(table.rows - 1).loc[tidy["id"].str[1:].astype(int)]
    for column in tidy.columns.drop(["id", "source"]):
        if tidy[column].dtype.kind in "fi":
            ours, theirs = (np.nan_to_num(frame[column]) for frame in (found, tidy))
            np.testing.assert_allclose(ours, theirs, rtol=1e-5, err_msg=column)
        else:
            words = found[column].map(lambda v: {True: "yes", False: "no"}.get(v, v))
            assert list(words) == list(tidy[column]), column
    assert (found["source"] != "").all()


def test_a_map_is_suggested(shared):
    file = shared / "data/as-published/shear-no-stirrups.xls"
    with pytest.warns(match="rho"), pytest.raises(InputError, match=r'rho = { name = "ρf/配筋率"'):
        read_members(file, needs=[("rho", "af")])
