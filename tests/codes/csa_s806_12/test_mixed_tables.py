"""A row's verdict does not depend on the other rows, whatever their gaps."""

import numpy as np
import pytest

from frpopt.codes.evaluate import evaluate
from frpopt.core.member import Member
from frpopt.files.codes import load_code

CODE = load_code("csa-s806-12")
KINDS = ("beam", "slab", "deep-beam", "corbel")
ROWS = 16
ALWAYS = {"b": 300, "d": 440, "fc": 36, "ffu": 1000, "ef": 50000, "fibre": "glass"}
USUALLY = {
    **{"h": 520, "db": 20, "v_ed": 90, "m_ed": 80, "m_ser": 70, "m_sus": 30, "span": 5000},
    **{"s": 120, "dbv": 10, "ffv": 900, "efv": 45000, "embedment": 700, "bearing": 200},
}
SOMETIMES = {
    **{"n_ed": -40, "t_ed": 12, "bundle": 2, "ld": 800, "hook_tail": 250, "hook_radius": 70},
    **{"lap_length": 1200, "support_embedment": 150, "af_top": 500, "m_peak": 100, "kb": 1.0},
}


def table(kind):
    rng = np.random.default_rng(3)
    columns = {name: np.full(ROWS, value) for name, value in (ALWAYS | {"member": kind}).items()}
    for values, share in ((USUALLY, 0.8), (SOMETIMES, 0.3)):
        for name, value in values.items():
            columns[name] = np.where(rng.random(ROWS) < share, value, np.nan)
    return columns | {"af": rng.uniform(400, 2500, ROWS)}


@pytest.mark.parametrize(
    "check", [c for c in CODE.checks if c.members[0] in KINDS], ids=lambda c: c.name
)
def test_a_batch_equals_its_rows(check):
    columns, values = table(check.members[0]), CODE.values()
    batch = evaluate(CODE, check, Member.of(**columns), values)
    for row in range(ROWS):
        given = {name: v[row] for name, v in columns.items() if v[row] == v[row]}
        alone = evaluate(CODE, check, Member.of(**given), values)
        assert np.broadcast_to(batch.status, ROWS)[row] == alone.status
        if alone.status in ("pass", "fail"):
            used = np.broadcast_to(batch.utilisation, ROWS)[row]
            assert used == pytest.approx(alone.utilisation, rel=1e-6)
