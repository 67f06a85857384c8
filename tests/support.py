"""Short ways to run one check on members given as keyword columns, in a table's units."""

from types import SimpleNamespace

import numpy as np

from frpopt.codes.evaluate import evaluate
from frpopt.core.column import to_table_units
from frpopt.core.member import Member
from frpopt.files.codes import load_code


def verdict(code_id, name, *, factors=None, nominal=False, **columns):
    code, member = load_code(code_id), Member.of(**columns)
    check = code.find(name, str(np.ravel(member.member)[0]))
    found = evaluate(code, check, member, code.values(factors, nominal))
    return SimpleNamespace(
        capacity=to_table_units(found.capacity, check.unit),
        demand=to_table_units(found.demand, check.unit),
        utilisation=found.utilisation,
        status=found.status,
        mode=found.outcome.mode,
        note="; ".join(text for _, text in found.remarks),
    )
