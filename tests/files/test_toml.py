import tomllib

import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from frpopt.core.errors import InputError
from frpopt.files.toml import line_of, parse_setting, parse_toml, read_toml

STUDY = """\
title = "The “best” beam"  # it's ours
note = '''
d = 1
'''
[members]
d = [
  300,
]
rho = { from = -0.01 }
[[case]]
fibre = "glass"
[[case]]
fibre = "carbon"
"""


@pytest.mark.parametrize(
    "data",
    [
        *(STUDY.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        STUDY.replace("\n", "\r\n").encode(),
        STUDY.replace("rho = ", "rho\u00a0=\u00a0").replace("-0", "−0").encode(),
        STUDY.replace('"glass"', "“glass”").replace('"carbon"', "‘carbon’").encode(),
    ],
    ids=range(7),
)
def test_ways_of_saving(tmp_path, data):
    (path := tmp_path / "study.toml").write_bytes(data)
    assert read_toml(path) == tomllib.loads(STUDY)
    keys = [("members", "d", 0), ("members", "rho", "from"), ("members", "b"), ("case", 1, "fibre")]
    assert [line_of(path, key) for key in [*keys, ("d",)]] == [6, 9, 5, 13, None]


@pytest.mark.parametrize("path", [r"C:\Users\me\beams.csv", r"data\new.csv", r"..\tables\b.xlsx"])
def test_a_windows_path_is_read_as_typed(path):
    escaped = path.replace("\\", "\\\\")
    assert parse_toml(f'a = "{path}"\nb = "{escaped}"', "s.toml") == {"a": path, "b": path}


def test_a_study_copied_with_its_fence():
    assert parse_toml(f"```toml\n{STUDY}```\n", "s.toml") == tomllib.loads(STUDY)


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("phi = 0,65", "no comma"),
        (r'title = "\gamma"', "single quotes"),
        ("f'c = 35", "plain letters"),
        ("ρ = 0.01", "plain letters"),
        ("d = { from = 1, }", "Take out the comma"),
        ("id = 007", "leading zero"),
        ("fibre = glass", "in quotes"),
        ("ef = 50 GPa", "unit in quotes"),
        ("a = 2", "twice"),
        ("b = " + "[" * 5000, "nested"),
    ],
    ids=lambda text: text[:20],
)
def test_an_error_has_its_line_and_remedy(line, remedy):
    with pytest.raises(InputError, match=f"^s.toml, line 2: .*{remedy}"):
        parse_toml(f"a = 1\n{line}\nz = 1\n", "s.toml")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("[300,400]", [300, 400]),
        ("glass", "glass"),
        ("50 GPa", "50 GPa"),
        ("[csa-s806-12, 'a,b']", ["csa-s806-12", "a,b"]),
        ("{dist=normal, cov=.1}", {"dist": "normal", "cov": 0.1}),
        ("1_000_000", 10**6),
        ("True", True),
        (r"data\new.csv", r"data\new.csv"),
        ("max(d, 3) == 3", "max(d, 3) == 3"),
    ],
)
def test_settings(text, value):
    assert parse_setting(f"members.d={text}") == (("members", "d"), value)


@pytest.mark.parametrize("text", ["d", "=1", "a..b=1", "d=", "d=0,5", "d=[1", "d='x'\ne=1"])
def test_bad_settings(text):
    with pytest.raises(InputError, match="--set"):
        parse_setting(text)


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(st.dictionaries(st.text(), st.text() | st.lists(st.integers() | st.text("“”\"'#[\\\n"))))
def test_valid_toml_is_not_changed(data):
    assert parse_toml(tomli_w.dumps(data), "s.toml") == data


@settings(derandomize=True, deadline=None, max_examples=400, database=None)
@given(st.text("ab1=.,[]{}\"'“”\\#\n -") | st.text())
def test_any_text_gives_data_or_our_own_error(text):
    try:
        assert isinstance(parse_toml(text, "s.toml"), dict)
    except InputError as error:
        assert str(error).startswith("s.toml")
    try:
        assert parse_setting(f"a={text}")[0] == ("a",)
    except InputError as error:
        assert str(error).startswith("--set")
