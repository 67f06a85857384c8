"""The `[sensitivity]` keys of a study file."""

from frpopt.files.schema import Section


class Sensitivity(Section):
    pass
