"""The two ways in which work can fail: the input is wrong, or the analysis could not finish."""

import warnings
from collections.abc import Iterable
from difflib import get_close_matches


class FrpoptError(Exception):
    """An error whose message is all that the user needs."""


class InputError(FrpoptError, ValueError):
    """Bad input. The message names the file, the place and the remedy."""


class AnalysisError(FrpoptError, RuntimeError):
    """The input was sound, but the work could not finish."""


class FrpoptWarning(UserWarning):
    """Something that the user should know, which does not stop the work."""


def warn(message: str) -> None:
    warnings.warn(message, FrpoptWarning, stacklevel=2)


def nearest(name: str, valid: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The valid name that `name` most likely stands for."""
    by_lower = {option.lower(): option for option in valid}
    typed = name.lower()
    close = get_close_matches(typed, by_lower, n=1, cutoff=cutoff)
    close = close or [option for option in by_lower if len(typed) > 2 and typed in option]
    return by_lower[close[0]] if close else None


def unknown(what: str, name: str, valid: Iterable[str]) -> str:
    """A sentence that refuses `name` and offers the nearest valid one, or all of them."""
    options = list(valid)
    guess = nearest(name, options)
    if guess is not None:
        return f"unknown {what} {name!r}. Did you mean {guess!r}?"
    shown = ", ".join(options[:30]) + (", ..." if len(options) > 30 else "")
    return f"unknown {what} {name!r}. Choose from: {shown}."
