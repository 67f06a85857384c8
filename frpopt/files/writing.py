"""Output files, written whole or not at all."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from frpopt.core.errors import AnalysisError, FrpoptError, InputError

PARTIAL_PREFIX = ".frpopt-partial-"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def write_error(
    path: Path,
    error: OSError,
    remedy: str = "Check that you may write there, and that no other program has it open.",
) -> FrpoptError:
    """The error to raise when `path` cannot be written."""
    reason = f"cannot write to {path}: {error.strerror or error}."
    if error.errno in _NO_ROOM:
        return AnalysisError(
            f"{reason} Free some space and run the same command again: what was saved is kept."
        )
    return (AnalysisError if error.errno == errno.EIO else InputError)(f"{reason} {remedy}")


def _sync(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def write_atomically(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a file to write to, with the same suffix, which replaces `path` once it is whole."""
    path = Path(path)
    partial = path.parent / f"{PARTIAL_PREFIX}{secrets.token_hex(6)}{path.suffix}"
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"cannot write to {path}: it is not a file. Choose another name.")
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.touch(exist_ok=False)
        yield partial
        _sync(partial, os.O_RDWR)
        partial.replace(path)
    except OSError as error:
        raise write_error(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink()
    with suppress(OSError):  # Makes the new name outlast a power cut, where the system can.
        _sync(path.parent, os.O_RDONLY)
