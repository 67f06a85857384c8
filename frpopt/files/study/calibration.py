"""The `[calibration]` keys of a study file."""

from frpopt.files.schema import Section


class Calibration(Section):
    pass
