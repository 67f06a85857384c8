"""What a script hands to `frpopt.check`, and what becomes of a label on its way out."""

import csv
import io
import json
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import frpopt
from frpopt.files.export import to_csv, to_json, unguarded
from frpopt.reports.page import Page
from tests.studies import BEAM

CSA = "csa-s806-12"
BEAMS = pd.DataFrame(BEAM | {"id": [10, 20], "fc": [35.5, 40], "m_ed": [100, np.nan]})


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame.astype("category"),
        lambda frame: frame.astype(object).replace({np.nan: None}),
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype({"rho": "float32", "b": "uint16"}).set_axis([5, 5]),
    ],
)
def test_the_types_of_a_frame_change_nothing(change):
    found, expected = (frpopt.check(t, CSA, ["flexure"]) for t in (change(BEAMS), BEAMS))
    assert list(found["status"]) == ["pass", "no-demand"]
    assert list(found["capacity"]) == list(expected["capacity"])


def test_verdicts_merge_with_their_frame_even_an_empty_one():
    verdicts = frpopt.check(BEAMS, np.array([CSA]), np.array(["flexure", "shear"]))
    assert list(verdicts.merge(BEAMS, on="id")["fc"]) == [35.5, 35.5, 40, 40]
    none = frpopt.check(BEAMS[BEAMS["fc"] > 50], CSA)
    assert (len(none), list(none)) == (0, list(verdicts))


@pytest.mark.parametrize("value", [65, 0, -0.65, np.nan, "high"])
def test_a_factor_that_cannot_be_meant_is_refused(value):
    with pytest.raises(frpopt.InputError, match="factors, phi_c"):
        frpopt.check(BEAMS, CSA, factors={CSA: {"phi_c": value}})


@pytest.mark.filterwarnings("ignore:Glyph")
def test_a_terminal_escape_spoils_no_page_or_figure(tmp_path):
    label = "\x1b[31m<b>x</b>"
    figure = Figure(figsize=(2, 1))
    figure.text(0, 0.5, label)
    page = Page(label)
    page.figure("plot", figure, label)
    html = page.save(tmp_path).read_text(encoding="utf-8")
    assert "&lt;b&gt;x" in html and "\x1b" not in html
    assert ElementTree.parse(tmp_path / "figures/plot.svg").getroot().tag.endswith("svg")


@settings(derandomize=True, deadline=None, max_examples=100, database=None)
@given(st.text("a ,\"'\n=%-é"), st.floats(allow_nan=False, allow_infinity=False))
def test_the_standard_readers_get_back_what_we_write(label, number):
    frame = pd.DataFrame({f"x{label}": [label], "number": [number], "gap": [np.nan]})
    header, row = csv.reader(io.StringIO(to_csv(frame)))
    assert (header, unguarded(row[0]), float(row[1]), row[2]) == (list(frame), label, number, "")
    assert json.loads(to_json(frame)) == [{f"x{label}": label, "number": number, "gap": None}]
