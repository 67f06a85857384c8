import pickle
from collections import Counter

import numpy as np
import pytest

from frpopt.core.columns import BY_TOPIC
from frpopt.core.member import Member, columns_read, impossible
from frpopt.core.table_view import TableView


def test_no_two_topics_share_a_column():
    names = Counter(column.name for columns in BY_TOPIC.values() for column in columns)
    assert [name for name, count in names.items() if count > 1] == []


def test_gaps_are_filled_row_by_row_in_core_units():
    m = Member.of(
        b=300, d=500, fc=[35, np.nan], fcu=[np.nan, 50], af=[1200, np.nan], rho=[np.nan, 0.01],
        m_ed=150, v_ed=100, afv=142, s=200,
    )  # fmt: skip
    assert m.fc.tolist() == [35, 0.8 * 50]
    assert m.af.tolist() == [1200, 0.01 * 300 * 500]
    assert (m.m_ed, m.v_ed, m.a_d, m.afv_s) == (150e6, 100e3, 150e6 / (100e3 * 500), 142 / 200)
    assert TableView(m)["rho"] == pytest.approx([0.008, 0.01])
    assert TableView(m)["m_ed"] == 150


def test_the_area_stays_when_a_dimension_is_replaced():
    assert Member.of(b=300, d=500, rho=0.01).replace(d=450).af == 1500


def test_a_column_that_stands_for_another_cannot_be_read():
    with pytest.raises(AttributeError, match="rho"):
        _ = Member.of(b=300, d=500, rho=0.01).rho


def test_listed_layers_give_the_area_and_its_centroid():
    m = Member.of(af1=1000, d1=550, af2=500, d2=490)
    assert (m.af, m.d) == (1500, (1000 * 550 + 500 * 490) / 1500)


def test_impossible_members_are_named():
    ((rule, broken),) = impossible(b=300, d=[500, 650], h=600)
    assert (rule.column, broken.tolist()) == ("d", [False, True])


def test_a_member_travels_and_tells_what_was_read():
    m = pickle.loads(pickle.dumps(Member.of(b=300, d=[400, 500], fc=30)))
    assert columns_read(lambda each: each.take(np.array([1])).b * each.d, m) == ["b", "d"]
