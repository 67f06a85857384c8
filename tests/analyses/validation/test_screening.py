import numpy as np
import pytest

from frpopt.analyses.validation.screening import screen
from frpopt.core.member import Member

BEAM = {"b": 200, "d": 300, "a_d": 3, "fc": 36, "fibre": "glass", "af": 600, "ef": 45000}
BEAM |= {"ffu": 600, "v_test": 50}


def screened(count, test_column="v_test", base=BEAM, **columns):
    values = {name: np.broadcast_to(v, count) for name, v in (base | columns).items()}
    return screen(Member.of(**values), test_column)


@pytest.mark.parametrize(
    ("columns", "repeat"),
    [
        ({}, True),
        ({"v_test": [50, 50.04], "fc": [36, 36.2]}, True),
        ({"v_test": [50, 50.5]}, False),  # a replicate specimen
        ({"v_test": [50.12, 50.13], "source": ["A 2001", "B 2004"]}, False),
        ({"fc": [36, 39]}, False),
        ({"ffu": [600, 900]}, False),
        ({"n_ed": [0, 100]}, False),
        ({"fc": [36, 39], "a_d": [3, 4], "source": ["A 2001", "B 2004"]}, True),
        ({"fc": [36, 50], "a_d": [3, 4], "source": ["A 2001", "B 2004"]}, False),
        ({"b": [200, 250], "source": ["A 2001", "B 2004"]}, False),
        ({"v_test": np.nan}, False),
    ],
)
def test_what_counts_as_a_repeat(columns, repeat):
    assert list(screened(2, **columns).repeat) == [False, repeat]


def test_publications_that_share_a_test_are_one_series():
    sources = ["Smith et al. (2001)", "smith et al 2001", "Jones 2004", "Jones 2004", "Wu 2010"]
    series = screened(5, source=sources, v_test=[50, 55, 55, 60, 65]).series
    assert len(set(series[:4])) == 1
    assert series[4] != series[0]


def test_a_round_robin_on_one_specimen_keeps_its_tests_and_series():
    strengths = np.random.default_rng(1).lognormal(np.log(50), 0.15, 300)
    found = screened(300, v_test=strengths, source=[f"Lab {n // 10}" for n in range(300)])
    assert found.sound.all()
    assert len(set(found.series)) == 30


def test_without_a_source_the_section_makes_the_series():
    found = screened(3, d=[300, 300, 400], fc=[30, 40, 30], v_test=[50, 55, 60])
    assert found.series[0] == found.series[1] != found.series[2]
    assert found.unsourced == 3


def test_suspect_rows_break_a_bound_of_mechanics():
    # The bars give at most 600 x 600 x 300 = 108 kN·m, or 120 kN at 900 mm: 180 kN with the margin.
    # Cracking takes at least 0.3 x 6 x 200 x 300² / 6 = 5.4 kN·m, or 6 kN.
    suspect = screened(4, v_test=[179, 181, 6.1, 5.9]).suspect
    assert [bool(reason) for reason in suspect] == [False, True, False, True]
    assert "glass" in screened(1, ef=140000).suspect[0]


def test_a_strengthened_beam_cannot_beat_its_steel_and_plate():
    # 400 x 500 x 250 + 1 x 100 x 2000 x 300 = 110 kN·m, and 165 with the margin.
    beam = {"member": "bonded-beam", "b": 200, "h": 300, "d": 250, "fc": 30, "a_s": 400}
    beam |= {"fy": 500, "tf": 1, "wf": 100, "ffu": 2000, "ef": 150000}
    assert list(screened(2, "m_test", beam, m_test=[164, 166]).sound) == [True, False]


def test_the_order_of_rows_does_not_change_how_many_are_kept():
    generator = np.random.default_rng(1)
    columns = {"v_test": generator.choice([40, 40.02, 50, 200], 60)}
    columns |= {"d": generator.choice([300, 400], 60), "source": generator.choice(list("AB"), 60)}
    for _ in range(5):
        order = generator.permutation(60)
        found = screened(60, **{name: values[order] for name, values in columns.items()})
        assert found.sound.sum() == 4  # two strengths by two depths; 200 kN is too much
