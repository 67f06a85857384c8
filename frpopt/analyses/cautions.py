"""What every analysis says of members that it leaves out, or whose index deserves less trust."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from frpopt.analyses.uncertainty.batches import Batch, Judge
from frpopt.codes.check import Remarks
from frpopt.codes.code import Code
from frpopt.core.arrays import Array
from frpopt.core.errors import warn


def warn_of(subject: str, remarks: Remarks, among: Array, consequence: str) -> None:
    """One warning that counts each remark among the members marked in `among`."""
    counts: dict[str, Array] = {}
    for mask, text in remarks:
        counts[text] = counts.get(text, False) | (mask & among)
    found = [f"{text} ({np.mean(mask):.0%})" for text, mask in counts.items() if np.any(mask)]
    if found:
        warn(f"{subject}: {consequence}: {'; '.join(found)}.".replace("(0%)", "(under 1%)"))


def warn_not_covered(code: Code, check: str, kinds: Sequence[str]) -> None:
    for kind in kinds:
        if code.find(check, kind) is None:
            warn(f"{code.title} does not cover {check} of a {kind}, so it has no result there.")


def warn_of_statuses(statuses: Array, what: str = "designs") -> None:
    for status, count in Counter(np.ravel(statuses).tolist()).items():
        if status not in ("", "ok"):
            warn(f"For {count:,} {what.removesuffix('s') if count == 1 else what}, {status}.")


def extrapolations(judge: Judge, batches: Iterable[Batch]) -> str:
    """Each way in which some of these members lie beyond the tests; "" if none does."""
    remarks = (remark for batch in batches for remark in judge.resistance(batch).remarks)
    return "; ".join(dict.fromkeys(text for where, text in remarks if np.any(where)))
