"""An exception in a user's Python, as one message with its file and line."""

import re
import traceback

from frpopt.core.columns import COLUMNS
from frpopt.core.errors import InputError, unknown

ON_ARRAYS = (
    "Columns and factors are arrays of many members: use np.minimum, np.maximum, np.where and "
    "np.sqrt in the place of min, max, if and math.sqrt."
)
_SCALAR_ONLY = ("truth value of an array", "converted to Python scalars", "only size-1 arrays")
_NO_COLUMN = re.compile(r"a member has no column '(\w+)'")
_NO_FACTOR = re.compile(r"has no factor '(\w+)'")


def no_such_column(name: str) -> str:
    if name in COLUMNS:
        return f"a table's {name} reaches a check as {COLUMNS[name].stands_for}. Use that column."
    return unknown("column", name, [key for key, c in COLUMNS.items() if not c.stands_for])


def fault(error: BaseException, file: str, line: int | None = None) -> InputError:
    """Placed at the last line of `file` that was running, or else at `line`."""
    if isinstance(error, SyntaxError):
        return InputError(f"{error.filename or file}, line {error.lineno or 1}: {error.msg}.")
    frames = traceback.walk_tb(error.__traceback__)
    line = [line, *(number for frame, number in frames if frame.f_code.co_filename == file)][-1]
    return InputError(f"{file}{f', line {line}' if line else ''}: {_reason(error)}")


def _reason(error: BaseException) -> str:
    text = str(error).strip().rstrip(".")
    if isinstance(error, SystemExit):
        return "the file ends the program. Remove that call."
    if found := _NO_COLUMN.search(text):
        return no_such_column(found[1])
    if found := _NO_FACTOR.search(text):
        return f"the code has no factor {found[1]!r}. Add it to `factors`, or correct its name."
    if any(words in text for words in _SCALAR_ONLY):
        return f"this line works on single numbers only. {ON_ARRAYS}"
    return f"{type(error).__name__}: {text}." if text else f"{type(error).__name__}."
