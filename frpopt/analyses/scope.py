"""Which checks a study applies to which types of member."""

import numpy as np

from frpopt.analyses.check_table import called_for
from frpopt.codes.check import Check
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
