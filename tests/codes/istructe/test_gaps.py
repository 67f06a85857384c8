"""Every check, on tables whose rows each lack another column."""

import numpy as np
import pytest

from frpopt.files.codes import load_code
from tests.support import verdict

NUMBERS = {
    "b": 300, "h": 800, "d": 740, "fc": 32, "ffu": 900, "ef": 45_000, "af": 1900, "n_bars": 6,
    "afv": 160, "s": 100, "dbv": 10, "efv": 45_000, "ffv": 900, "m_ed": 200, "v_ed": 100,
    "n_ed": 300, "t_ed": 10, "m_ser": 120, "m_sus": 80, "span": 6000, "length": 6000, "c1": 400,
    "af_torsion": 900, "bond_strength": 9, "embedment": 900, "lap_length": 900, "side_db": 16,
    "side_spacing": 200, "interface_stress": 1, "interface_strength": 0.5, "af_shrinkage": 2000,
    "af_secondary": 500, "hook_radius": 100, "deflection_limit": 250,
}  # fmt: skip
CASES = [
    (code, check.name, kind)
    for code in ("istructe-bs8110", "istructe-bs5400")
    for check in load_code(code).checks
    for kind in check.members
]


@pytest.mark.parametrize(("code", "name", "kind"), CASES)
def test_a_gap_stays_in_its_own_row(code, name, kind):
    rows = np.arange(len(NUMBERS) + 1)
    table = {k: np.where(rows == n, np.nan, v) for n, (k, v) in enumerate(NUMBERS.items())}
    found = verdict(code, name, member=kind, fibre="glass", **table)
    whole = verdict(code, name, member=kind, fibre="glass", **NUMBERS)
    assert whole.status != "skipped"
    assert np.broadcast_to(found.capacity, rows.shape)[-1] == pytest.approx(
        whole.capacity, nan_ok=True
    )
    assert "do not determine" not in found.note
