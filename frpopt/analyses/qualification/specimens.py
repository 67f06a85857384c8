"""The specimens that count, with all that follows from their columns."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from frpopt.analyses.qualification.columns import COLUMNS
from frpopt.analyses.qualification.derived import matches
from frpopt.analyses.qualification.tests import Test
from frpopt.codes.qualification import Specimens
from frpopt.core.arrays import Array
from frpopt.core.column import to_core_units, to_table_units
from frpopt.core.errors import InputError, warn
from frpopt.core.wording import first_few
from frpopt.files.tables import Table
from frpopt.files.text import shown

_AGREEMENT = 0.03
_NEGATED = r"outside|away|between|clear of|near|close to|next to|adjacent|\bno\b|\bnot\b|without"


def _leaving_out(s: Specimens, mask: Array, table: Table, why: str) -> Specimens:
    if np.any(mask):
        warn(f"{table.name}: left out, {why}: {first_few(s.ids[mask])}.")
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
            some = first_few(s.ids[differ])
            warn(f"{table.name}: ffu, which is used, is not load / area for {some}.")
        if np.any(differ := np.abs(np.log(s["ffu"] / s["ef"] / s["strain"])) > np.log(1.5)):
            warn(f"{table.name}: strain is far from ffu / ef for {first_few(s.ids[differ])}.")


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
