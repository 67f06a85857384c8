"""The `[comparison]` keys of a study file."""

from frpopt.files.schema import Section


class Comparison(Section):
    pass
