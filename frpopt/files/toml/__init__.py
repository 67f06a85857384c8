"""TOML from users: their files, the lines of their keys, and `--set`."""

from frpopt.files.toml.lines import line_of
from frpopt.files.toml.reading import parse_toml, read_toml
from frpopt.files.toml.settings import parse_setting

__all__ = ["line_of", "parse_setting", "parse_toml", "read_toml"]
