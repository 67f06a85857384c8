"""A validation in words, for the terminal and for the report."""

import numpy as np

from frpopt.analyses.validation.estimates import (
    CONFIDENCE,
    thin_evidence,
)
from frpopt.analyses.validation.result import ALL, Validation, tally
from frpopt.core.wording import counted, first_few

MOST_IDS = 25
INTERVALS = f"{CONFIDENCE:.0%} intervals from resampling whole series of tests"


def fitted_rows(v: Validation) -> str:
    if v.tests.screening.sound.all():
        return f"No row is a repeat or suspect. Fits, with {INTERVALS}"
    return f"Without {screening_sentence(v)}, with {INTERVALS}"


def screening_sentence(v: Validation) -> str:
    screening = v.tests.screening
    flagged = {"repeat": screening.repeat, "suspect row": screening.only_suspect}
    return " and ".join(counted(rows.sum(), noun) for noun, rows in flagged.items() if rows.any())


def cautions(v: Validation) -> list[str]:
    """What a reader must know before using the figures."""
    found = [f"{v.name}, row {r.row} ({r.id}) was skipped: {r.reason}" for r in v.rejected]
    for c in v.compared:
        found += [
            f"{c.model}: no prediction for {counted(count, 'row')}: {reason}."
            for reason, count in tally(c.reasons)
        ]
        found += [f"{c.model}: {c.caveat}."] if c.caveat else []
    if unsourced := v.tests.screening.unsourced:
        found.append(
            f"`source` is missing in {counted(unsourced, 'row')}, so series are made of rows with "
            "the same section and materials. If a publication holds several, the intervals are "
            "too narrow."
        )
    classes = sorted(set(v.tests.classes[np.any([c.counted for c in v.compared], axis=0)]))
    if len(classes) > 1 and not v.groupings:
        found.append(
            f"the tests are of {len(classes)} classes ({'; '.join(classes)}), which each code's "
            "figures pool. See them apart with --by class."
        )
    by_remark: dict[str, list[str]] = {}
    for line in v.summary[v.summary["n"] > 0].to_dict("records"):
        group = line.get("group", ALL)
        if remark := thin_evidence(line["n_screened"], line["series"], line["cov_screened"]):
            name = line["code"] + ("" if group == ALL else f" ({group})")
            by_remark.setdefault(remark, []).append(name)
    return found + [f"{', '.join(names)}: {remark}" for remark, names in by_remark.items()]


def flagged_lines(v: Validation) -> list[str]:
    """The first few ids of each kind of flagged row."""
    screening = v.tests.screening
    kinds = {"Repeats": screening.repeat, "Suspect": screening.only_suspect}
    kinds["Large residuals, kept"] = v.outlying
    return [
        f"{kind}: {first_few(v.ids[rows], MOST_IDS)}"
        + (" (--out lists all)" if rows.sum() > MOST_IDS else "")
        for kind, rows in kinds.items()
        if rows.any()
    ]
