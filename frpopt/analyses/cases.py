"""Which checks a study applies to which members, and what to say of those that it cannot."""

import warnings
from collections.abc import Sequence

import numpy as np

from frpopt.analyses.check_table import called_for
from frpopt.codes.check import Check, Remarks
from frpopt.codes.code import Code
from frpopt.core.arrays import Array
from frpopt.core.errors import FrpoptWarning
from frpopt.core.member import Member
from frpopt.files.study.loading import Study


def require_codes(study: Study) -> None:
    if not study.codes:
        study.inputs.fail(["codes"], f"name at least one code: {', '.join(study.catalogue.ids)}.")


def member_kinds(study: Study) -> list[str]:
    members = study.members.generated
    kinds = np.broadcast_to(members.member.member, members.shape)[members.valid]
    return list(dict.fromkeys(np.ravel(kinds).tolist()))


def _suits(check: Check, m: Member) -> bool:
    described = all(np.any(m.has(name)) for name in check.needs)
    return bool(check.action and described and np.any(called_for(check, m)))


def strength_checks(study: Study) -> list[str]:
    """The checks to whose limit members can be loaded: those named, or else all that suit."""
    require_codes(study)
    kinds, m = member_kinds(study), study.members.generated.member
    offered = [c for code in study.codes for c in code.checks if set(c.members) & set(kinds)]
    loadable = list(dict.fromkeys(check.name for check in offered if check.action))
    if not loadable:
        study.inputs.fail(
            ["codes"], f"none has a strength check for a {kinds[0]}. See `frpopt codes`."
        )
    for name in study.checks:
        if name not in loadable:
            study.inputs.fail(
                ["checks"],
                f"none of these codes has a strength check {name!r} that a {kinds[0]} can be "
                f"loaded to the limit of. Choose from: {', '.join(loadable)}.",
            )
    suited = dict.fromkeys(check.name for check in offered if _suits(check, m))
    return list(study.checks or suited or loadable[:1])


def texts(remarks: Remarks, count: int) -> Array:
    """For each of `count` members, its remarks in one line."""
    lines = np.full(count, "", dtype=object)
    for mask, text in remarks:
        concerned = np.broadcast_to(mask, count)
        lines[concerned] = np.where(lines[concerned] == "", text, lines[concerned] + "; " + text)
    return lines


def warn_of(subject: str, remarks: Remarks, among: Array, consequence: str) -> None:
    """One warning that counts each remark among the members marked in `among`."""
    counts: dict[str, Array] = {}
    for mask, text in remarks:
        counts[text] = counts.get(text, False) | (mask & among)
    found = [f"{text} ({np.mean(mask):.0%})" for text, mask in counts.items() if np.any(mask)]
    if found:
        message = f"{subject}: {consequence}: {'; '.join(found)}.".replace("(0%)", "(under 1%)")
        warnings.warn(message, FrpoptWarning, stacklevel=2)


def warn_not_covered(code: Code, check: str, kinds: Sequence[str]) -> None:
    for kind in kinds:
        if code.find(check, kind) is None:
            message = f"{code.title} does not cover {check} of a {kind}, so it has no result there."
            warnings.warn(message, FrpoptWarning, stacklevel=2)
