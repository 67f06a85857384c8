"""What a qualification hands on: a table for the eye, and files for studies."""

import re
from math import isnan
from pathlib import Path

import pandas as pd
import tomli_w

from frpopt.analyses.qualification.run import Group, Qualification
from frpopt.core.errors import InputError, warn
from frpopt.files.products import Product
from frpopt.files.schema import validated
from frpopt.files.text import printable
from frpopt.files.writing import write_atomically
from frpopt.reports.folder import require_folder_apart

MARK = "# Written by frpopt qualify."
_MARKER = ".qualification"
"""Marks a folder as holding a qualification."""
_FOR_STUDIES = ("product*.toml", "creep-rupture*.toml")


def limit_text(minimum: float, maximum: float) -> str:
    return (
        f"≥ {minimum:.6g}" if not isnan(minimum) else "" if isnan(maximum) else f"≤ {maximum:.6g}"
    )


def compact(table: pd.DataFrame) -> pd.DataFrame:
    """With one column for the limits, and none that is empty."""
    limits = list(map(limit_text, table["minimum"], table["maximum"]))
    table = table.assign(minimum=limits, n=["" if isnan(n) else f"{n:.0f}" for n in table["n"]])
    table = table.rename(columns={"minimum": "limit"}).drop(columns="maximum")
    return table.loc[:, (table != "").any()]


def curve_text(found: Qualification, group: Group) -> str:
    if (curve := found.curve(group)) is None:
        return ""
    about = f" ({printable(group.name)})" if group.name else ""
    table = tomli_w.dumps({"service_life": {"creep_rupture": curve}})
    return (
        f"# For a study of service life{about}. std includes the specimens' scatter in strength,\n"
        f"# which a study samples too: that errs on the safe side.\n{table}"
    )


def _product_text(found: Qualification, group: Group) -> str:
    s, keys = group.specimens, found.product(group)
    lacking = {
        "the fibre: add that column, or give --fibre": not s.label("fibre"),
        "the modulus: add a column ef or strain": not s.has("ef"),
        "two specimens or more": len(s) < 2,
    }
    place = ", ".join(filter(None, (found.source, group.name)))
    try:
        for need in (need for need, lacks in lacking.items() if lacks):
            raise InputError(f"It needs {need}.")
        validated(Product, keys, lambda path: f"Its {'.'.join(map(str, path))}")
    except InputError as error:
        warn(f"{place}: no product file is written. {error}")
        return ""
    return (
        "# ffu is the mean less three deviations, and ef the mean. In a study, the COVs replace\n"
        "# the statistical model's: remove them unless they cover the scatter between lots.\n"
        + tomli_w.dumps(keys)
    )


def for_studies(found: Qualification) -> dict[str, str]:
    """The text of each file, by its name."""
    stem = "product" if found.test == "tensile" else "creep-rupture"
    texts: dict[str, str] = {}
    for number, group in enumerate(found.groups, 1):
        text = (_product_text if found.test == "tensile" else curve_text)(found, group)
        name = re.sub(r"[^a-z0-9.]+", "-", f"{stem} {group.name}".lower())[:80].strip("-")
        name += f"-{number}" * (f"{name}.toml" in texts or (name == stem and bool(group.name)))
        if text:
            texts[f"{name}.toml"] = f"{MARK}\n{text}"
    return texts


def _is_ours(path: Path) -> bool:
    return path.is_file() and path.read_bytes().startswith(MARK.encode())


def vet_folder(folder: Path, source: object, overwrite: bool) -> None:
    """Refuses a folder in which somebody's work would be lost."""
    require_folder_apart(folder, source, ("summary.csv", "tables/*"))
    others = [path for kind in _FOR_STUDIES for path in folder.glob(kind) if not _is_ours(path)]
    if not (folder / _MARKER).exists():
        others += [folder / name for name in ("result.nc", "report.html", "summary.csv")]
    if not overwrite and (taken := [path for path in others if path.exists()]):
        raise InputError(
            f"--out: {taken[0]} is not from an earlier qualification. "
            "Name another folder, or give --overwrite."
        )


def write_files(folder: Path, test: str, texts: dict[str, str]) -> None:
    """Files of an earlier run of this test must not pass for this one's."""
    for name, text in {_MARKER: "", **texts}.items():
        with write_atomically(folder / name) as draft:
            draft.write_text(text, encoding="utf-8")
    pattern = dict(zip(("tensile", "creep-rupture"), _FOR_STUDIES, strict=True)).get(test)
    for path in folder.glob(pattern) if pattern else ():
        if path.name not in texts and _is_ours(path):
            path.unlink()
