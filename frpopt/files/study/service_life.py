"""The `[service_life]` keys of a study file."""

from frpopt.files.schema import Section


class ServiceLife(Section):
    pass
