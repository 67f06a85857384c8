import datetime
import io
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frpopt.core.column import Column
from frpopt.core.errors import FrpoptWarning, InputError
from frpopt.files import limits
from frpopt.files.tables import Schema, read_members, read_table

CLEAN = """\
id,b,d,fc,fibre,ef,rho,m_ed
007,300,450,35.5,glass,50000,0.007,1250.5
B2,250,400,40,carbon,140000,0.012,
"""
EXPECTED = {
    "id": ["007", "B2"],
    "b": [300, 250],
    "d": [450, 400],
    "fc": [35.5, 40],
    "fibre": ["glass", "carbon"],
    "ef": [50000, 140000],
    "rho": [0.007, 0.012],
    "m_ed": [1250.5, np.nan],
}
HEADER, *BODY = CLEAN.splitlines()
OTHER_UNITS = "007,0.3,45,35.5,G,50,0.7,1250500\nB2,0.25,40,40,CFRP,140,1.2,n/a\n"


@pytest.fixture
def read(tmp_path):
    def from_content(content, **options):
        path = tmp_path / "members.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_members(path, **options)

    return from_content


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book.worksheets[0])
    book.save(data := io.BytesIO())
    return data.getvalue()


def assert_clean(table):
    np.testing.assert_equal(table.columns, {k: np.array(v) for k, v in EXPECTED.items()})


SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "code page": CLEAN.replace("m_ed", "m_ed (kN·m)").replace("fc", "fc [N/mm²]").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",\n", ",-\n").replace(",", "   "),
    "semicolons": CLEAN.replace(",", ";").replace(".", ",").replace("50000", "50.000"),
    "declared": "sep=;\n" + CLEAN.replace(",", ";"),
    "thousands": CLEAN.replace("50000", '"50,000"').replace("1250.5", "1\u202f250.5"),
    "title": "Beams, series 2\n\n" + CLEAN.replace("\n", "\n,,,\n"),
    "padding": "".join(f", {line.replace(',', ' ,  ')},,\n" for line in CLEAN.splitlines()),
    "capitals": CLEAN.upper(),
    "repeated header": "\n".join([HEADER, BODY[0], HEADER, BODY[1]]),
    "ruled": "\n".join([HEADER, "---," * 7 + "---", *BODY]).replace(",", " | "),
    "names": "\n".join(['Specimen,bw,"Effective depth, d",f’c,Fiber,E_f,ρf,MEd', *BODY]),
    "units": 'id,b_m,d/cm,fc,fibre,Ef (Gpa),rho %,"m_ed, N.m"\n' + OTHER_UNITS,
    "units row": f"{HEADER}\n,m,[cm],(MPa),-,GPa,%,Nm\n{OTHER_UNITS}",
    "no units": "\n".join([HEADER, ",-,-,-,,-,-,-", *BODY]),
    "units above": f",m,cm,MPa,,GPa,%,Nm\n{HEADER}\n{OTHER_UNITS}",
    "a symbol above is no unit": "Beam,M,D,F,,E,R,N\n" + CLEAN,
    "two rows of header": "\n".join(
        ["id,Section,,fc,Bars,,,", ",b,d,MPa,fibre,ef,rho,m_ed", *BODY]
    ),
    "descriptions": f"{HEADER}\n,web,depth,cylinder,,bar,ratio,\n,m,cm,,,GPa,%,Nm\n{OTHER_UNITS}",
    "repeated units": f"{HEADER}\n,mm,mm,MPa,,,,\n".join(["", *(f"{row}\n" for row in BODY)]),
    "lines in one cell": "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
    **{page: CLEAN.replace("m_ed", "m_ed (kN·m)").encode(page) for page in ("cp850", "mac-roman")},
    "UTF-8 once misread": CLEAN.replace("m_ed", "m_ed (kN·m)").encode().decode("cp1252"),
    "padded with NUL": CLEAN.replace("007,300", "007\0\0,300"),
    "longer words": CLEAN.replace("glass", "Glass FRP").replace("carbon", "CFRP bars"),
    "not reported": CLEAN.replace(",\n", ",n.r.\n"),
    "units in cells": CLEAN.replace("50000", "50 GPa").replace("0.012", "1.2%"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("way", SAVED)
def test_each_way_of_saving_gives_the_clean_table(read, way):
    assert_clean(read(SAVED[way]))


def test_workbooks_and_frames(read):
    frame = pd.DataFrame(EXPECTED)
    rows = [["Series 2"], [], list(frame), *frame.replace(np.nan, None).to_numpy().tolist()]
    table = read(workbook(notes=[["Ask the lab"]], beams=rows))
    assert_clean(table)
    assert list(table.rows) == [4, 5]
    assert_clean(read_members(frame))
    assert_clean(read_members(frame.set_index("id").convert_dtypes()))


def test_us_units(read):
    member = read("b (in),fc (psi),af (in^2),m_ed (kip-ft)\n12,5000,2,100\n").member
    found = np.ravel([member.b, member.fc, member.af, member.m_ed])
    assert read('b,fc (psi)\n300,"5,000"').member.fc == member.fc
    assert read('b,fc (psi)\n300,"2,500"').member.fc == pytest.approx(member.fc / 2)
    np.testing.assert_allclose(found, [304.8, 34.4738, 1290.32, 135.582e6], rtol=1e-5)


def test_cells_of_a_workbook_mean_what_they_show(read):
    def change(sheet):
        sheet["C2"].number_format = "0.0%"
        sheet.merge_cells("B2:B3")

    table = read(workbook(change, s=[["id", "b", "rho (%)"], [1, 300, 0.012], [2, None, 0.8]]))
    assert list(table.ids) == ["1", "2"]
    assert list(table.columns["b"]) == [300, 300]
    assert list(table.columns["rho"]) == [0.012, 0.008]


def test_formats_and_cells_merged_across(read):
    def change(sheet):
        for block in ("A1:E1", "B3:C3", "D4:E4"):
            sheet.merge_cells(block)
        sheet["A4"].number_format = "000"
        sheet["F4"].number_format = '0.000 "m"'

    header = ["id", "b", "d", "c1", "c2", "h"]
    rows = [["Slabs"], header, [None, "cm"], [7, 100, 40, 250, None, 1.125]]
    found = read(workbook(change, s=rows)).to_frame()[header]
    assert found.to_numpy().tolist() == [["007", 1000, 400, 250, 250, 1125]]


@pytest.mark.parametrize("page", ["cp1253", "gbk", "cp932", "cp949", "cp950"])
def test_a_greek_header_tells_the_code_page(read, page):
    with pytest.warns(FrpoptWarning, match=page):
        assert read("b,d,ρ (%)\n300,400,1.2".encode(page)).columns["rho"] == 0.012


@pytest.mark.filterwarnings("error")
def test_a_member_may_bear_the_name_of_a_total(read):
    table = read("id,b,d,fibre\nmin,300,400,G\nmean,300,500,G\nmax,300,600,G")
    assert list(table.ids) == ["min", "mean", "max"]


def test_a_title_gives_neither_units_nor_headers(read):
    rows = [["Series (N)"], ["id", "b", "v_ed"], ["A", 300, 80]]
    assert read(workbook(lambda sheet: sheet.merge_cells("A1:C1"), s=rows)).columns["v_ed"] == 80
    assert "span" not in read("span (m),6\n,b,d\n1,300,400").columns


def test_one_publication_however_its_accents_are_stored(read):
    table = read("b,source\n300,M\u00fcller\n300,Mu\u0308ller")
    assert len(set(table.columns["source"])) == 1


def test_frames_as_pandas_reads_them():
    two_levels = pd.read_csv(io.StringIO("b,d,fc\ncm,,\n30,400,35"), header=[0, 1])
    assert read_members(two_levels).columns == {"b": 300, "d": 400, "fc": 35}
    with pytest.raises(InputError, match="both give af"):
        read_members(pd.read_csv(io.StringIO("b,af,af\n300,900,1200")))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("=A2*2", "no stored result"), ("#DIV/0!", "error"), (datetime.date(2020, 5, 3), "date")],
)
def test_a_broken_cell_of_a_workbook_is_no_gap(read, cell, cause):
    with pytest.raises(InputError, match=f"row 2, column m_ed.*{cause}"):
        read(workbook(s=[["b", "m_ed", "d"], [300, cell, 400]]))


def test_choice_of_sheet(read):
    data = workbook(old=[["b", "d"], [200, 300]], new=[["b", "d"], [250, 300]])
    with pytest.raises(InputError, match=r"several sheets.*'old', 'new'"):
        read(data)
    assert read(data, sheet="NEW").columns["b"] == read(data, sheet=2).columns["b"] == 250
    with pytest.raises(InputError, match="Did you mean 'new'"):
        read(data, sheet="neww")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('b,af\n300,"1,250"', "may be 1250 or 1.25"),
        ("b;af\n300;1.250", "may be 1250 or 1.25"),
        ('fc,m_ed\n"35,5",95.125', "may be 95125 or 95.125"),
        ("b,bw,d\n300,300,400", "both give b"),
        ("b,D,d\n300,500,400", "both give d"),
        ("b,d (kN)\n300,400", "unit of a force"),
        ("b,d\n300,400 kN", "no unit that fits"),
        ("b,fc (cube)\n300,40", "not a known unit"),
        ("b,d (mm)\nmm,m\n300,400", "disagree"),
        ("b,d,fc\n300,400,35,5", "4 cells under 3 headers"),
        ('id,b,d\n"A,300,400\nB,300,400\n', "line 2.*not closed"),
        ("id,A\nb,300\nd,400\nfc,30", "Transpose"),
        ("b,fc,m_ed\n300,35,\n300,35,5,", "row 3: there are 4 cells"),
        ("Section (cm),,\nb,d,fc\n30,40,35", "column d: .*may hold for this one too"),
        ("b,d\n", "no rows"),
        ("", "empty"),
        (b"PK\x03\x04 broken", "damaged"),
        ("b,fibre\n300,glas", "Did you mean 'glass'"),
        ("b,precast\n300,maybe", "neither yes nor no"),
        ("b,layers\n300,1.5", "whole"),
    ],
)
def test_what_is_ambiguous_or_broken_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


SLIPS = """Title
id,b,h,d,ef,rho
A,300,500,450,50,0.01
B,300,500,0.45,50000,1.2
C,-300,500,550,50000,0.01
D,300,500,450,50000,0.01
"""


def test_slips_are_listed_together(read):
    with pytest.raises(InputError) as error:
        read(SLIPS)
    count, *lines = str(error.value).splitlines()
    assert count == "5 problems:"
    expected = [
        ("row 3 (A), column ef: '50'", "in GPa"),
        ("row 4 (B), column d: '0.45'", "in m?"),
        ("row 4 (B), column rho: '1.2'", "in %"),
        ("row 5 (C), column b: '-300'", "negative"),
        ("row 5 (C), column d", "d = 550, h = 500"),
    ]
    for line, (place, cause) in zip(lines, expected, strict=True):
        assert f"members.csv, {place}" in line and cause in line


def test_bad_rows_can_be_skipped(read):
    table = read(SLIPS, skip_bad_rows=True)
    assert (list(table.ids), list(table.rows), table.member.shape) == (["D"], [6], (1,))
    assert [(bad.row, bad.id) for bad in table.rejected] == [(3, "A"), (4, "B"), (5, "C")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("b,d,fiber_typ\n300,400,glass", "Did you mean 'fibre'"),
        ("b,d,Vf\n300,400,80", "name it v_ed"),
        ("b,D,fc\n300,400,30", "effective depth"),
        ("id,b,d\nA,300,400\nTotal,300,400", "row 3"),
        ("id,b,d\nA,300,400\nTested in May,,", "row 3"),
        ("b,rho (%)\n300,0.012", "take % out"),
        ("id,b,d,fibre\nA,300,400,G\n\nMin,300,400,\nSt. dev.,0,0,", "row 4, 5"),
        ("id,b,d\nA,300,40", "column d.*cm or in"),
        ("id,b,fc\nA,300,5", "column fc.*ksi"),
        ("All sizes in inches\nid,b,d\nA,72,96", "inches.*mm and MPa are taken for b, d"),
        ("b,fc,fcu\n300,30,45", "row 2: .*fcu is ignored"),
        ("b,ffu,ef\n300,2000,20000", "strain"),
        ("b,af,n_bars,db\n300,1000,2,12", "af is far from"),
        ("b,d,? (%)\n300,400,1.2", "lost a Greek letter"),
        ("id,b\nTräger,300".encode("cp1252"), "Träger"),
    ],
)
def test_doubts_are_voiced(read, content, message):
    with pytest.warns(FrpoptWarning, match=message):
        assert len(read(content)) == 1


@pytest.mark.filterwarnings("error")
def test_select_reads_given_derived_and_other_columns(read):
    table = read("d,m_ed,v_ed,fibre,Year,code,cost\n400,100,100,G,1999,x,1\n400,80,100,C,2005,y,2")
    assert list(table.select("a_d >= 2.5 and M_ED == 100").ids) == ["1"]
    assert list(table.select("year > 2000 & code == 'y' & exposure == 'interior'").rows) == [3]
    for condition, message in [("fibre != 'GFRP'", "'glass'"), ("d", "condition"), ("h>1", "h")]:
        with pytest.raises(InputError, match=message):
            table.select(condition)


def test_select_reads_a_ratio_however_the_bars_were_given(read):
    table = read("b,d,af,rho\n250,400,1000,\n250,400,,0.01\n250,400,900,")
    assert list(table.select("rho >= 0.01").rows) == [2, 3]


def test_select_reads_conditions_as_engineers_write_them(read):
    table = read("d,a/d,rho (%),ef (GPa)\n400,2,0.7,50\n400,3,0.7,50\n400,3,1.2,140")
    assert list(table.select("a/d >= 2.5 and rho <= 0.7%").rows) == [3]
    with pytest.warns(FrpoptWarning, match=r"no ef is near 100.*MPa"):
        table.select("ef > 100")


def test_a_design_action_is_offered_for_a_missing_test_result(read):
    with pytest.raises(InputError, match=r'v_test = { name = "Vu"'):
        read("b,d,Vu\n300,400,90", needs=["v_test"])


def test_column_map(read):
    columns = {
        "b": {"name": "Breite", "unit": "cm", "fill_down": True},
        "af": {"letter": "B"},
        "fibre": {"name": "Art", "values": {"GFK": "glass"}},
        "ef": {"value": "50 GPa"},
    }
    content = "Breite;x;Art;h\n30;1.250;gfk;1\n;800;carbon;2"
    table = read(content, column_map={"columns": columns, "ignore": ["h"], "decimal": ","})
    assert table.to_frame()[list(columns)].to_numpy().tolist() == [
        [300, 1250, "glass", 50000],
        [300, 800, "carbon", 50000],
    ]
    with pytest.raises(InputError, match="Did you mean 'Breite'"):
        read(content, column_map={"columns": {"b": "Breit"}})


@pytest.mark.filterwarnings("ignore:.*name it ef")
def test_the_suggested_map_works(read, tmp_path):
    content = "b,d,Modulus (GPa),fcu\n300,400,50,40"
    with pytest.raises(InputError, match="values for ef\\.") as error:
        read(content, needs=["b", "fc", "ef"])
    (tmp_path / "map.toml").write_text(str(error.value).split("\n\n")[1], encoding="utf-8")
    assert read(content, column_map=tmp_path / "map.toml").columns["ef"] == 50000


def test_another_schema():
    schema = Schema.of([Column("load", "kN", "load at failure", (1, 500))])
    table = read_table(pd.DataFrame({"Load (N)": [2000], "d": [-1]}), schema, needs=["load"])
    assert (table.columns, table.extra) == ({"load": 2}, {"d": -1})


def test_limits(read, monkeypatch):
    with pytest.raises(InputError, match="limit"):
        read(workbook(lambda sheet: sheet.cell(1_000_000, 16_000, 1), s=[["b"], [300]]))
    monkeypatch.setattr(limits, "TABLE_BYTES", 10)
    with pytest.raises(InputError, match="limit"):
        read(CLEAN)


def test_a_csv_file_needs_no_heavy_library(tmp_path):
    (tmp_path / "one.csv").write_text(CLEAN)
    code = (
        "import sys; from frpopt.files.tables import read_members; read_members('one.csv');"
        "print({'openpyxl', 'xarray', 'scipy', 'matplotlib', 'dask'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path).strip() == b"set()"


PIECES = st.sampled_from(
    [*',,,;\t"\n\n\n-%. ', *HEADER.split(","), "300", "1,250", "1e999", "(GPa)", "mm", "precast"]
)


@pytest.mark.filterwarnings("ignore::frpopt.core.errors.FrpoptWarning")
@settings(derandomize=True, deadline=None, max_examples=300, database=None)
@given(
    st.sampled_from(["", HEADER + "\n", CLEAN]),
    st.lists(PIECES | st.text(max_size=2), max_size=40).map(lambda p: "".join(p).encode())
    | st.binary(),
    st.booleans(),
)
def test_any_file_gives_a_table_or_our_own_error(tmp_path_factory, start, rest, skip):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes(start.encode() + rest)
    try:
        table = read_members(path, skip_bad_rows=skip)
    except InputError as error:
        assert "any.csv" in str(error)
    else:
        assert all(len(values) == len(table) > 0 for values in table.columns.values())
