"""What must hold for any member, in every beam check of CNR-DT 203, ISIS and ACI 440."""

import numpy as np
import pytest

from frpopt.files.codes import load_code
from tests.support import verdict

pytestmark = pytest.mark.parametrize(
    "code", ["cnr-dt-203", "isis-canada", "aci-440-1r-15", "aci-440-11-22"]
)
COUNT = 6


def mixed_members():
    random = np.random.default_rng(7)

    def between(low, high):
        return random.uniform(low, high, COUNT)

    def some(values, rows):
        return np.where(np.isin(np.arange(COUNT), rows), values, np.nan)

    b, d, moment = between(250, 500), between(300, 800), between(40, 200)
    return {
        "b": b,
        "d": d,
        "h": d + 80,
        "fc": between(20, 80),
        "af": between(0.003, 0.02) * b * d,
        "ffu": between(600, 1400),
        "ef": between(40e3, 65e3),
        "db": some(20, [0, 1, 2, 4, 5]),
        "bf": some(2 * b, [1, 2]),
        "hf": some(60, [1, 2]),
        "layers": np.array([1, 1, 2, 2, 1, 1]),
        "layer_spacing": some(50, [2, 3]),
        "afv": some(142, [0, 2]),
        "s": some(150, [0, 2]),
        "ffv": some(900, [0, 2]),
        "efv": some(45e3, [0, 2]),
        "span": some(6000, [0, 1, 2, 3]),
        "embedment": some(900, [0, 2, 5]),
        "v_ed": some(90, [0, 1, 3]),
        "m_ser": some(moment, [0, 1, 2, 4]),
        "m_sus": some(0.6 * moment, [0, 1, 2, 3]),
    }


def test_a_mixed_table_equals_its_members_one_by_one(code):
    table = mixed_members()
    for name in {check.name for check in load_code(code).checks if "beam" in check.members}:
        together = verdict(code, name, fibre="glass", **table)
        for row in range(COUNT):
            given = {key: v[row] for key, v in table.items() if not np.isnan(v[row])}
            alone = verdict(code, name, fibre="glass", **given)
            assert np.broadcast_to(together.status, COUNT)[row] == alone.status, (name, row)
            for field in ("capacity", "demand"):
                found = np.broadcast_to(getattr(together, field), COUNT)[row]
                assert found == pytest.approx(float(getattr(alone, field)), nan_ok=True), name


@pytest.mark.parametrize("name", ["flexure", "shear"])
def test_more_bars_never_weaken_a_section(code, name):
    table = mixed_members()
    table["af"] = np.geomspace(0.001, 0.03, 40)[:, None] * table["b"] * table["d"]
    capacity = verdict(code, name, fibre="glass", **table).capacity
    assert (np.diff(capacity, axis=0) >= -1e-9).all()
