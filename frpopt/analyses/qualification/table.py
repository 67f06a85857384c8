"""The columns that a test's table may have, and which of its rows are specimens."""

import re
from dataclasses import replace

import numpy as np

from frpopt.analyses.qualification.columns import COLUMNS
from frpopt.analyses.qualification.derived import matches
from frpopt.analyses.qualification.tests import Test
from frpopt.core.column import Column
from frpopt.core.errors import InputError, warn
from frpopt.core.wording import first_few
from frpopt.files.tables import Schema, Table
from frpopt.files.text import shown

_ALWAYS = "id product fibre form lot failure valid"


_SUMMARY = (
    r"^\W*(mean|average|avg|median|min(imum)?|max(imum)?|s\.?d|st(an)?d(ard)?\.? ?(dev\w*)?|"
    r"c\.?o?\.?v|coefficient of variation|variance|count|total|guaranteed.*|characteristic.*|"
    r"mean ?[-−].*)[\s.:]*(\(.*\)|%|value)?$"
)


_STAND_INS = {"ef": "modulus", "strain": "strain"}
"""Each follows from the other, so that a header that is not recognised would go unnoticed."""


_OTHER_TESTS = {
    r"cycle": "fatigue",
    r"^(hours|days)|[(\[](h|hrs?|hours|days)[)\]]|exposure.(time|duration)|time.to.rupture": (
        "retention, creep-rupture or relaxation"
    ),
    r"embed|bond": "pull-out",
    r"bend": "bend",
    r"crack": "kb",
}


def schema_of(test: Test) -> Schema:
    def with_headers(name: str) -> Column:
        own = [alias for alias in COLUMNS[name].aliases if alias not in test.headers]
        more = [header for header, meant in test.headers.items() if meant == name]
        return replace(COLUMNS[name], aliases=(*own, *more))

    return Schema.of(map(with_headers, f"{_ALWAYS} {test.columns}".split()))


def of_specimens(table: Table, name: str | None) -> Table:
    """With no `name` the table must be of tensile coupons, and show no sign of another test."""
    for pattern, others in () if name else _OTHER_TESTS.items():
        for header in (h for h in table.extra if re.search(pattern, h, re.IGNORECASE)):
            raise InputError(
                f"{table.name}: the column {shown(header)} suggests another test. Give --test "
                f"{others}; or --test tensile if these are plain tensile coupons."
            )
    for column, word in _STAND_INS.items():
        unread = [header for header in table.extra if word in header.lower()]
        if unread and column in table.schema.columns.keys() - table.columns.keys():
            warn(f"{table.name}: column {shown(unread[0])} is ignored. Did you mean {column!r}?")
    return _without_summary(table)


def _without_summary(table: Table) -> Table:
    """Laboratories end a table with its mean and deviation, which must not count as specimens."""
    beside = [values for values in table.extra.values() if values.dtype == object][:1]
    labels = [table.ids, *beside, *(table.columns.get(name, ()) for name in ("product", "lot"))]
    summary = np.any([matches(texts, _SUMMARY) for texts in labels if len(texts)], axis=0)
    slips = [row for row in table.rejected if not matches([row.id], _SUMMARY)[0]]
    if slips:
        lines = [f"{table.name}, row {row.row}, {row.reason}" for row in slips[:25]]
        more = [f"... and {len(slips) - 25} more rows."] * (len(slips) > 25)
        raise InputError("\n".join([*lines, *more]))
    if rows := sorted([*table.rows[summary], *(row.row for row in table.rejected)]):
        warn(f"{table.name}: left out as a statistic of the other rows: row {first_few(rows)}.")
    return table.take(~summary)
