"""The least reinforcement, against a search of a fine grid."""

import numpy as np
import pytest

from frpopt.analyses.sizing import size, with_amount
from frpopt.codes.evaluate import evaluate
from frpopt.core.member import Member
from frpopt.files.codes import load_code

BARS = {"fibre": "glass", "ffu": 900, "ef": 50000}


@pytest.mark.parametrize("code_id", ["csa-s806-12", "aci-440-1r-15", "istructe-bs8110"])
def test_it_is_the_first_amount_of_a_grid_that_passes(code_id):
    """The moments lie on both sides of the switch from rupture to crushing, where limits jump."""
    code, random = load_code(code_id), np.random.default_rng(3)
    check, moments = code.find("flexure", "beam"), np.geomspace(20, 900, 60)
    m = Member.of(b=300, d=500, fc=random.uniform(25, 60, 60), af=1000, m_ed=moments, **BARS)
    grid = np.geomspace(30, 12_000, 2000)
    passes = evaluate(code, check, m.replace(af=grid[:, None]), code.values()).passed
    first = np.where(passes.any(axis=0), grid[passes.argmax(axis=0)], np.nan)
    np.testing.assert_allclose(size(code, [check], m, code.values()).amount, first, rtol=0.0031)
    assert 0 < np.isnan(first).sum() < 30


def test_layers_keep_their_shares_and_a_column_its_bar_count():
    beam = with_amount(Member.of(af1=600, d1=500, af2=300, d2=450, n_bars=3), "af", 1800)
    assert (beam.af1, beam.af2, beam.n_bars) == (1200, 600, 6)
    column = Member.of(member="column", n_bars=8, db=20)
    column = with_amount(column, "af", 2.25 * column.af)
    assert (column.n_bars, column.db) == (8, pytest.approx(30))
