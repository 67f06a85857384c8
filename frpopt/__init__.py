"""Reliability, calibration and optimisation studies of concrete with FRP."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from frpopt.core.errors import AnalysisError, FrpoptWarning, InputError

if TYPE_CHECKING:
    from frpopt.api.checking import check
    from frpopt.api.qualifying import qualify
    from frpopt.api.running import run
    from frpopt.api.validating import validate

__version__ = "0.1.0"
__all__ = ["AnalysisError", "FrpoptWarning", "InputError", "check", "qualify", "run", "validate"]

# Loaded on first use, so that the command line starts at once.
_HOMES = {"check": "checking", "qualify": "qualifying", "run": "running", "validate": "validating"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'frpopt' has no attribute {name!r}")
    return getattr(import_module(f"frpopt.api.{_HOMES[name]}"), name)
