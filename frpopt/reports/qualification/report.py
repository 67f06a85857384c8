"""The report of a qualification."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import matplotlib as mpl
import pandas as pd

from frpopt.analyses.qualification.run import Group, Qualification
from frpopt.analyses.qualification.tests import TESTS
from frpopt.codes.common.specimens import TENSILE
from frpopt.codes.qualification import shown_in
from frpopt.core.wording import listing
from frpopt.files.export import write_table
from frpopt.reports.page import Page, starred
from frpopt.reports.qualification import figures
from frpopt.reports.qualification.files import compact, write_files
from frpopt.reports.qualification.findings import findings
from frpopt.reports.style import RC

_MOST_DRAWN = 12
_METHOD = {
    "tensile": "Deviations are those of the sample (n − 1). A missing strain is strength over "
    "modulus, and a missing modulus is strength over strain. Weibull's distribution has two "
    "parameters, fitted by maximum likelihood.",
    "creep-rupture": "The line with run-outs takes the logarithm of life as normal about a "
    "straight line in the load, fitted by maximum likelihood: a run-out counts as a life longer "
    "than its test. The annex's line is by least squares through the failures alone.",
    "retention": "Retention is the mean of the exposed specimens over that of the controls.",
}
_METHOD["fatigue"] = _METHOD["creep-rupture"]


def _specimen_table(group: Group) -> pd.DataFrame:
    columns = {"id": group.specimens.ids}
    for measured in group.measured:
        unit = f" ({measured.unit})" if measured.unit else ""
        columns[measured.quantity + unit] = shown_in(measured.unit, measured.values)
    return pd.DataFrame(columns)


def _characteristic_table(group: Group, titles: Mapping[str, str]) -> pd.DataFrame:
    rows = [
        (title, *(group.value(f"characteristic {name}", code) for name in TENSILE))
        for code, title in titles.items()
    ]
    return pd.DataFrame(rows, columns=["code", "strength (MPa)", "modulus (MPa)", "strain (%)"])


def _section(page: Page, found: Qualification, group: Group, titles: Mapping[str, str]) -> None:
    table = found.table[found.table["group"] == group.name].drop(columns="group")
    if group in found.groups[:_MOST_DRAWN]:
        for name, figure, caption in figures.of_group(found, group):
            page.figure(f"{name} {group.name}", figure, caption)
    if found.test == "tensile":
        caption = "Characteristic values, before any factor: ffu and ef of a member table."
        page.table(f"characteristic {group.name}", _characteristic_table(group, titles), caption)
    if len(limits := table[table["status"] != ""]):
        page.table(f"limits {group.name}", compact(limits), "The limits of each code.")
    if len(values := table[table["status"] == ""]):
        caption = "Every result. One that names no code holds under any."
        page.table(
            f"results {group.name}", compact(values), caption, folded=found.test == "tensile"
        )
    if group.measured:
        caption = "The specimens that count."
        page.table(f"specimens {group.name}", _specimen_table(group), caption, folded=True)


def write_report(
    found: Qualification, folder: Path, files: dict[str, str], warnings: Sequence[str]
) -> Path:
    titles = {code.id: starred(code.title, code.caveat) for code in found.codes}
    page = Page(f"{TESTS[found.test].title}: {found.source}")
    page.findings(findings(found, titles))
    page.footnotes({code.title: code.caveat for code in found.codes})
    with mpl.rc_context(RC):
        for group in found.groups:
            page.heading(group.name or "Results")
            _section(page, found, group, titles)
        if files:
            page.heading("For studies")
            use = f'Name a file under [members], as in product = "{next(iter(files))}".'
            use = (
                use if found.test == "tensile" else "Paste its table into a study of service life."
            )
            page.text(f"Beside this report: {listing(files)}. {use}")
        page.heading("Assumptions")
        pooled = "Lots are pooled. Values are not rounded before they meet a limit."
        page.bullets(filter(None, (_METHOD.get(found.test), pooled)))
        page.warnings(warnings)
        write_files(folder, found.test, files)
        write_table(found.table, folder / "summary.csv")
        return page.save(folder)
