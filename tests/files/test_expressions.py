import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frpopt.core.errors import InputError
from frpopt.files.expressions import parse

VALUES = {"d": np.array([100.0, 400.0]), "fibre": np.array(["glass", "a&b"]), "class": 2}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("D + 2 * 3^2 - class", [116, 416]),
        ("max(sqrt(d), 15, -1)", [15, 20]),
        ("round(d / 40) + floor(pi) + ceil(0.1)", [7, 14]),
        ("50 < d <= 100", [True, False]),
        ("d > 50 & d < 200 | ~(d >= 0)", [True, False]),
        ("NOT d = 100 AND fibre in ['a&b', 'x']", [False, True]),
        ("fibre not in (“glass”,)", [False, True]),
        ("where(d ≥ 200, log(exp(1)), abs(-2))", [2, 1]),
        ("d * (0.1 + 0.2) <= 30", [True, False]),
    ],
)
def test_values(text, expected):
    assert list(pickle.loads(pickle.dumps(parse(text)))(VALUES)) == expected


def test_names():
    assert parse("min(H - 50, pi * b) > 'x'").names == {"h", "b"}


@pytest.mark.parametrize(
    "text",
    [
        *("open('x')", "d.real", "d[0]", "[d for d in d]", "d if d else d", "d is d", "d > 2,5"),
        *("9**9**9", "-" * 100 + "1", "(" * 500, "1+" * 5000, "fibre * 9", "fibre == 1"),
        *("fibre == glass", "d and d", "sqrt()", "d > 1 # and d < 2", ""),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(text):
    with pytest.raises(InputError, match=r"^--where: "):
        parse(text, "--where")(VALUES)


WORDS = "d fibre 'x' 1 0 1e999 ( ) [ ] , + - * / ** < == in not and is min round where & ~"


@settings(derandomize=True, deadline=None, max_examples=500, database=None)
@given(st.lists(st.sampled_from(WORDS.split()), max_size=7).map(" ".join) | st.text())
def test_any_text_gives_a_value_or_our_own_error(text):
    try:
        assert np.shape(parse(text)(VALUES)) in ((), (2,))
    except InputError as error:
        assert str(error).startswith("expression: ")
