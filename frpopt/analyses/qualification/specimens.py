"""Reads a laboratory's table, leaves out what does not count, and sorts the rest into groups."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from frpopt.analyses.qualification.columns import COLUMNS
from frpopt.analyses.qualification.derived import matches
from frpopt.analyses.qualification.tests import TESTS, Test
from frpopt.codes.qualification import Specimens
from frpopt.core.arrays import Array
from frpopt.core.column import Column, to_core_units, to_table_units
from frpopt.core.errors import InputError, warn
from frpopt.files.tables import Schema, Table, read_table
from frpopt.files.tables.reader import Source
from frpopt.files.text import shown

_ALWAYS = "id product fibre form lot failure valid"
_LABELS = ("product", "fibre", "form", "direction", "condition")
_SAME_SIZE = 1.07
"""Sizes closer than this to the next are one size, measured twice."""
_AGREEMENT = 0.03
_SUMMARY = (
    r"^\W*(mean|average|avg|median|min(imum)?|max(imum)?|s\.?d|st(an)?d(ard)?\.? ?(dev\w*)?|"
    r"c\.?o?\.?v|coefficient of variation|variance|count|total|guaranteed.*|characteristic.*|"
    r"mean ?[-−].*)[\s.:]*(\(.*\)|%|value)?$"
)
_NEGATED = r"outside|away|between|clear of|near|close to|next to|adjacent|\bno\b|\bnot\b|without"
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


def _some(ids: Array) -> str:
    return ", ".join(map(str, ids[:8])) + (f" and {len(ids) - 8} more" if len(ids) > 8 else "")


def _schema(test: Test) -> Schema:
    def with_headers(name: str) -> Column:
        own = [alias for alias in COLUMNS[name].aliases if alias not in test.headers]
        more = [header for header, meant in test.headers.items() if meant == name]
        return replace(COLUMNS[name], aliases=(*own, *more))

    return Schema.of(map(with_headers, f"{_ALWAYS} {test.columns}".split()))


def read_specimens(source: Source, name: str | None, **reading: Any) -> Table:
    """With no `name` the table must be of tensile coupons, and show no sign of another test."""
    table = read_table(source, _schema(TESTS[name or "tensile"]), skip_bad_rows=True, **reading)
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
        warn(f"{table.name}: left out as a statistic of the other rows: row {_some(rows)}.")
    return table.take(~summary)


def _leaving_out(s: Specimens, mask: Array, table: Table, why: str) -> Specimens:
    if np.any(mask):
        warn(f"{table.name}: left out, {why}: {_some(s.ids[mask])}.")
    return s.take(~mask)


def _ids(table: Table) -> Array:
    """Unnamed readings at one time belong to different specimens; other readings, to one."""
    if "id" in table.columns:
        return table.ids
    names = table.schema.columns
    if "initial_load" in names and "hours" in table.columns:
        hours = pd.Series(table.columns["hours"])
        return (hours.groupby(hours, dropna=False).cumcount() + 1).to_numpy().astype(str)
    return np.full(len(table), "1") if "crack_width" in names else table.ids


def _vet_derived(given: Specimens, s: Specimens, table: Table) -> None:
    for name in s.columns.keys() & table.schema.columns.keys():
        column = COLUMNS[name]
        if not column.is_number:
            continue
        values, (low, high) = to_table_units(s[name], column.unit), column.plausible
        for place in np.flatnonzero((values < low * 0.999) | (values > high * 1.001))[:1]:
            raise InputError(
                f"{table.name}, specimen {shown(s.ids[place])}: {name} works out at "
                f"{values[place]:.4g} {column.unit}".rstrip()
                + f", outside the plausible range of {low:g} to {high:.15g}. Check the units."
            )
    if "load1" in table.schema.columns:
        by_load = s["load"] / s["area"] / given["ffu"]
        if np.any(differ := np.abs(by_load - 1) > _AGREEMENT):
            warn(
                f"{table.name}: ffu, which is used, is not load / area for {_some(s.ids[differ])}."
            )
        if np.any(differ := np.abs(np.log(s["ffu"] / s["ef"] / s["strain"])) > np.log(1.5)):
            warn(f"{table.name}: strain is far from ffu / ef for {_some(s.ids[differ])}.")


def _fibre_in(product: str) -> str:
    """The fibre that a name such as "GFRP No. 5" shows, if it shows just one."""
    words = set(re.findall(r"[a-z]{4,}", product.lower()))
    found = [
        fibre
        for fibre, others in COLUMNS["fibre"].choices.items()
        if words & {fibre, *map(str.lower, others)}
    ]
    return found[0] if len(found) == 1 else ""


def _labelled(s: Specimens, table: Table, labels: Mapping[str, str]) -> Specimens:
    for name, label in labels.items():
        if others := set(s.texts(name)) - {"", label}:
            raise InputError(f"{table.name}: its {name} is {min(others)}. Drop --{name} {label}.")
        s = s.adding(**{name: np.full(len(s), label)})
    if "fibre" not in s.columns and "product" in s.columns:
        s = s.adding(fibre=np.array([_fibre_in(product) for product in s["product"]]))
    return s


def usable(table: Table, test: Test, labels: Mapping[str, str]) -> Specimens:
    """The specimens that count, with all that follows from their columns and from `labels`."""
    columns = {n: to_core_units(v, COLUMNS[n].unit) for n, v in table.columns.items() if n != "id"}
    s = _labelled(Specimens(_ids(table), columns), table, labels)
    s = _leaving_out(s, s["valid"] == 0, table, "as not valid")
    if test.spoilt:
        failures = s.texts("failure")
        spoilt = matches(failures, test.spoilt) & ~matches(failures, _NEGATED)
        modes = ", ".join(map(shown, dict.fromkeys(failures[spoilt])))
        s = _leaving_out(s, spoilt, table, f"under {test.spoilt_by}, for failure by {modes}")
    if not len(s):
        raise InputError(f"{table.name}: no valid specimen is left.")
    try:
        given, s = s, test.derive(s)
    except InputError as error:
        raise InputError(f"{table.name}: {error}") from None
    _vet_derived(given, s, table)
    ways = [[np.isfinite(s[name]) for name in way.split()] for way in test.needs.split("|")]
    complete = np.any([np.all(way, axis=0) for way in ways], axis=0)
    if not complete.any():
        unused = f" Not recognised: {', '.join(map(shown, list(table.extra)[:40]))}."
        raise InputError(
            f"{table.name}: this test needs {test.advice}.{unused * bool(table.extra)} Rename the "
            "columns, give a --column-map, or name another test with --test."
        )
    s = _leaving_out(s, ~complete, table, f"for want of {test.advice}")
    if "runout" in s.columns:
        s = _leaving_out(s, s["hours"] == 0, table, "as broken on loading (S806 H.8.2)")
    if not len(s):
        raise InputError(f"{table.name}: no specimen lasted beyond 0 hours.")
    return s


def _filled(labels: Array, sets: Array) -> Array:
    """A label that is typed once, as in merged cells, holds for its whole set."""
    labels = labels.copy()
    for name in set(sets):
        if len(typed := set(labels[sets == name]) - {""}) == 1:
            labels[sets == name] = typed.pop()
    return labels


def _size_labels(values: Array, name: str) -> Array:
    order = np.argsort(values)
    ordered, cluster = values[order], np.zeros(len(values), int)
    cluster[order[1:]] = np.cumsum(ordered[1:] > _SAME_SIZE * ordered[:-1])
    typical = pd.Series(values).groupby(cluster).transform("median")
    unit = COLUMNS[name].unit
    texts = np.array([f"{name} {value:.3g} {unit}".strip() for value in typical])
    return np.where(np.isnan(values) & (cluster.max() > 0), "", texts)


def in_groups(s: Specimens, test: Test) -> dict[str, Specimens]:
    """Specimens that may be pooled, under what sets them apart from the others. Lots are pooled."""
    products = _filled(s.texts("product"), np.zeros(len(s)))
    filled = {name: _filled(s.texts(name), products) for name in ("fibre", "form")}
    s = s.adding(product=products, **filled)
    labels = [s.texts(name) for name in _LABELS]
    labels += [_size_labels(s["size" if n == "db" else n], n) for n in test.sizes.split()]
    spelt = [pd.Series(texts, dtype=str) for texts in labels]
    spelt = [texts.groupby(texts.str.lower()).transform("first") for texts in spelt]
    varying = [texts for texts in spelt if texts.nunique() > 1]
    if not varying:
        return {"": s}
    names = np.array(
        [", ".join(filter(None, row)) or "unnamed" for row in zip(*varying, strict=True)]
    )
    if np.any(unnamed := names == "unnamed"):
        warn(
            f"pooled as 'unnamed', for want of a product, size or condition: "
            f"{_some(s.ids[unnamed])}. Fill in their cells, or use fill_down in a column map."
        )
    return {str(name): s.take(names == name) for name in dict.fromkeys(names)}
