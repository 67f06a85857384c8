"""The folder of a run: locked while in use, safe from other studies, and able to resume."""

import errno
import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Self

from frpopt.core.errors import InputError, warn
from frpopt.files.block_store import BlockStore, open_in_place
from frpopt.files.results import RESULT_NAME, read_attributes, save_result, versions
from frpopt.files.writing import PARTIAL_PREFIX, write_error
from frpopt.parallel.job import PACKAGE

if TYPE_CHECKING:
    import xarray as xr

LOCK_NAME = ".frpopt.lock"
_BLOCKS_NAME = "unfinished-{}.blocks"


@cache
def _program_hash() -> str:
    """Changes with frpopt's own source, and with the version of anything that computes."""
    digest = hashlib.sha256(repr(versions()).encode())
    for file in sorted(PACKAGE.rglob("*.py")):
        digest.update(file.relative_to(PACKAGE).as_posix().encode() + b"\0" + file.read_bytes())
    return digest.hexdigest()


def _take_lock(descriptor: int) -> None:
    """The system drops such a lock when its process ends, so a killed run leaves none behind."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    path = folder / LOCK_NAME
    with open(path, "ab", opener=open_in_place) as file:
        try:
            _take_lock(file.fileno())
            # The run before may have removed this file between our opening and locking it.
            taken = os.path.samestat(os.fstat(file.fileno()), path.stat())
        except OSError as error:
            taken = error.errno not in (errno.EAGAIN, errno.EACCES, errno.ENOENT)
            if taken:
                warn(f"{folder} cannot be locked ({error.strerror}): start no other run in it.")
        if not taken:
            raise InputError(
                f"another run is using {folder}. Wait for it, or choose another folder with --out."
            )
        try:
            yield
        finally:
            if sys.platform == "win32":
                file.close()  # Windows removes no file that anybody has open.
            _remove(path)


def _remove(*files: Path) -> None:
    for file in files:
        with suppress(OSError):
            file.unlink()


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


class RunFolder:
    """The output folder of one run, as a context manager.

    `identity` tells one study from another: the result of another is replaced only with
    `overwrite`. `fingerprint` covers every input that can change a number: blocks saved with
    another are not reused. Give `store` to `execution`, and the finished result to `save`.
    """

    store: BlockStore

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        identity: str,
        fingerprint: str,
        overwrite: bool = False,
    ) -> None:
        self.path = Path(path)
        self._identity = identity
        self._fingerprint = hashlib.sha256(
            repr((identity, fingerprint, _program_hash())).encode()
        ).hexdigest()
        self._overwrite = overwrite

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            try:
                self._create(stack)
                stack.enter_context(_locked(self.path))
                self._refuse_other_study()
                tempfile.TemporaryFile(dir=self.path).close()  # Fail now, not after the work.
                _remove(*self.path.glob(f"{PARTIAL_PREFIX}*"))
                blocks = self.path / _BLOCKS_NAME.format(self._fingerprint[:16])
                self.store = BlockStore(blocks, self._fingerprint)
            except OSError as error:
                raise write_error(self.path, error, "Choose another folder with --out.") from error
            stack.callback(self.store.close)
            self._close = stack.pop_all().close
        return self

    def __exit__(self, *_: object) -> None:
        self._close()

    def _create(self, stack: ExitStack) -> None:
        if not self.path.exists():
            self.path.mkdir(parents=True, exist_ok=True)
            stack.callback(_remove_if_empty, self.path)
        elif not self.path.is_dir():
            raise InputError(f"{self.path} is a file, not a folder. Choose a folder with --out.")

    def _refuse_other_study(self) -> None:
        result = self.path / RESULT_NAME
        if result.is_dir():
            raise InputError(f"{result} is a folder. Move it, or choose another with --out.")
        if self._overwrite or not result.exists():
            return
        try:
            if str(read_attributes(result).get("study_id")) == self._identity:
                return
            holds = "the results of a different study"
        except InputError:
            holds = f"a {RESULT_NAME} that this version of frpopt cannot read"
        raise InputError(
            f"{self.path} holds {holds}. "
            "Choose another folder with --out, or allow its replacement with --overwrite."
        )

    def save(self, dataset: "xr.Dataset") -> Path:
        """Mark `dataset` as this study's and write it. Only then are the blocks removed."""
        dataset.attrs["study_id"] = self._identity
        saved = save_result(dataset, self.path)
        self.store.close()
        _remove(*self.path.glob(_BLOCKS_NAME.format("*")))
        return saved
