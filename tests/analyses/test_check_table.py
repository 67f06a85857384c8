from dataclasses import replace

import numpy as np
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from frpopt.analyses.check_table import check_table, default_checks
from frpopt.core.member import Member
from frpopt.files.codes import load_code

NAN = np.nan
IDS = ["007", "loaded", "no bars", "idle", "jacket"]
TABLE = Member.of(
    member=["beam", "slab", "beam", "beam", "wrapped-column"],
    **{"b": 250, "h": 500, "d": 440, "fc": 35, "fibre": "glass", "ffu": 900, "ef": 50000},
    af=[1500, 1500, NAN, 1500, NAN],
    m_ed=[900, NAN, 50, NAN, NAN],
    span=[NAN, 4000, NAN, NAN, NAN],
    w_live=[NAN, 10, NAN, NAN, NAN],
)


def with_only(code_id, *names):
    code = load_code(code_id)
    checks = (c for c in code.checks if c.name in names and "beam" in c.members)
    return replace(code, checks=tuple(checks))


def test_columns_statuses_and_units():
    found = check_table(TABLE, IDS, [with_only("csa-s806-12", "flexure")], ["flexure"])
    assert (
        " ".join(found) == "id code check clause demand capacity unit utilisation status mode note"
    )
    assert found["id"].tolist() == IDS
    assert found["status"].tolist() == ["fail", "pass", "skipped", "no-demand", "not-covered"]
    assert found["mode"].tolist() == ["crushing", "crushing", "", "crushing", ""]
    assert found["note"][2] == "needs af or rho"
    assert_allclose(found["demand"][:2], [900, (1.25 * 3 + 1.5 * 10) * 4**2 / 8])


def test_every_code_answers_for_the_checks_of_any():
    codes = [with_only("csa-s806-12", "flexure"), with_only("istructe-bs8110", "shear")]
    found = check_table(TABLE, IDS, codes)
    first = found[found["id"] == "007"]
    assert first["check"].tolist() == ["flexure", "shear"] * 2
    assert (first["status"] == "not-covered").tolist() == [False, True, True, False]
    assert found[found["id"] == "jacket"]["status"].tolist() == ["not-covered"] * 2


def test_a_rare_check_is_listed_only_where_it_is_called_for():
    code = with_only("csa-s806-12", "flexure", "web-crushing")
    code = replace(code, checks=(replace(code.checks[0], when_given=("m_ed",)), *code.checks[1:]))
    found = check_table(TABLE, IDS, [code])
    assert found[found["check"] == "flexure"]["id"].tolist() == IDS[:3]


def test_a_long_table_repeats_the_short_one():
    codes, rows = [load_code("csa-s806-12")], np.arange(25_000) % 5
    short = check_table(TABLE, IDS, codes, ["flexure", "shear"])
    long = check_table(TABLE.take(rows), np.array(IDS)[rows], codes, ["flexure", "shear"])
    assert_frame_equal(long.tail(10).reset_index(drop=True), short)


def test_an_empty_table_has_no_rows():
    assert check_table(TABLE.take(np.arange(0)), [], [load_code("csa-s806-12")]).shape == (0, 11)


def test_default_checks_are_those_that_some_member_gets():
    codes = [with_only("csa-s806-12", "flexure"), with_only("istructe-bs8110", "shear")]
    assert default_checks(TABLE, codes) == ["flexure", "shear"]


def test_a_factor_may_differ_from_row_to_row():
    code = load_code("csa-s806-12")
    values = {code.id: code.values({"gamma_q": np.array([1, 2, 3, 4, 5.0])})}
    found = check_table(TABLE, IDS, [code], ["flexure"], values)
    assert_allclose(found["demand"][1], (1.25 * 3 + 2 * 10) * 4**2 / 8)
