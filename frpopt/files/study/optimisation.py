"""The `[optimisation]` keys of a study file."""

from frpopt.files.schema import Section


class Optimisation(Section):
    pass
