import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

from frpopt.core.errors import InputError
from frpopt.files.export import to_csv, to_json, to_latex, write_table
from frpopt.files.tables import read_members

LABELS = ["=1+1", "<b>x</b>", "$a_$", "@x", "-A1", "007", 'a,"b"', "n/a", "Träger"]
FRAME = pd.DataFrame({"id": LABELS, "b": 300.0, "n_ed": -1 / 3})


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_what_we_write_reads_back(tmp_path, suffix):
    table = read_members(write_table(FRAME, tmp_path / f"out{suffix}"))
    assert list(table.ids) == LABELS
    np.testing.assert_allclose(table.columns["n_ed"], -1 / 3, rtol=1e-15)


def test_labels_are_no_formulas(tmp_path):
    assert to_csv(FRAME).splitlines()[1] == "'=1+1,300.0,-0.3333333333333333"
    sheet = openpyxl.load_workbook(write_table(FRAME, tmp_path / "out.xlsx")).active
    assert [cell.data_type for cell in sheet[2]] == ["s", "n", "n"]


def test_json_has_no_nan():
    frame = pd.DataFrame({"beta": [np.nan, np.inf, 3.5], "n": [1, 2, 3]})
    expected = [{"beta": None, "n": 1}, {"beta": "inf", "n": 2}, {"beta": 3.5, "n": 3}]
    assert json.loads(to_json(frame)) == expected
    assert json.loads(to_json(frame[:0])) == []


def test_latex():
    frame = pd.DataFrame({"β": [-3.14159, 1.2e-5], "a_d": ["$a_$", "[5%]"], "m": [12345.6, None]})
    assert to_latex(frame).splitlines()[:6] == [
        r"\begin{tabular}{rlr}",
        r"\toprule",
        r"$\beta$ & a\_d & m \\",
        r"\midrule",
        r"$-3.142$ & \$a\_\$ & $12346$ \\",
        r"$1.2 \times 10^{-5}$ & {[}5\%{]} & -- \\",
    ]


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(InputError, match="xlsx"):
        write_table(FRAME, tmp_path / "out.xls")
