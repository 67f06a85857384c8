"""Finished blocks, appended to one file as they come.

Blocks are pickles, and reading a pickle can run code. So each is signed with a key that stays in
the user's home folder, and one that is cut short, damaged or written by somebody else is never
unpickled: it is passed over, and computed again.
"""

import hmac
import mmap
import os
import pickle
import secrets
import struct
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from frpopt.core.errors import warn
from frpopt.files.writing import write_error
from frpopt.parallel.job import CannotTravelError, pack

_MARK = b"\xf7frpopt\x01"
_HEADER = struct.Struct("<8s32s32sQ")  # mark, name, signature, length
_KEY_BYTES = 32
_SYNC_SECONDS = 5.0


def open_in_place(path: str, flags: int) -> int:
    """An opener that follows no link, which in a borrowed folder could point anywhere."""
    return os.open(path, flags | getattr(os, "O_NOFOLLOW", 0), 0o666)


def _key_in(folder: Path) -> bytes:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if hasattr(os, "getuid") and folder.lstat().st_uid != os.getuid():
        raise PermissionError(f"{folder} belongs to another user")
    # Runs that start together may each append a key; all of them read the first.
    with open(folder / "blocks.key", "a+b", opener=lambda p, f: os.open(p, f, 0o600)) as file:
        if file.tell() < _KEY_BYTES:
            file.write(secrets.token_bytes(_KEY_BYTES))
        file.seek(0)
        return file.read(_KEY_BYTES)


def _user_key() -> bytes:
    with suppress(OSError, RuntimeError):
        state = os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA")
        return _key_in(Path(state or Path.home() / ".local" / "state", "frpopt"))
    with suppress(OSError):  # Containers and compute nodes often have no home to write to.
        user = os.getuid() if hasattr(os, "getuid") else "user"
        return _key_in(Path(tempfile.gettempdir(), f"frpopt-state-{user}"))
    warn("this run cannot be resumed if it stops: set XDG_STATE_HOME to a writable folder.")
    return secrets.token_bytes(_KEY_BYTES)


class BlockStore:
    """The blocks in the file at `path` that this user saved with the same `fingerprint`."""

    def __init__(self, path: Path, fingerprint: str) -> None:
        self.path = path
        self._secret = hmac.digest(_user_key(), fingerprint.encode(), "sha256")
        self._file = open(path, "a+b", buffering=0, opener=open_in_place)  # noqa: SIM115
        self._found = self._scan() if path.stat().st_size else {}
        self._synced = time.monotonic()

    def __len__(self) -> int:
        """The number of sound blocks that earlier runs left."""
        return len(self._found)

    def _sign(self, message: bytes) -> bytes:
        return hmac.digest(self._secret, message, "sha256")

    def _name(self, key: str) -> bytes:
        return self._sign(b"name " + key.encode(errors="backslashreplace"))

    def _scan(self) -> dict[bytes, tuple[int, int, bytes]]:
        """Where each sound block lies. After damage, reading goes on from the next mark."""
        found = {}
        with mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            at = 0
            while 0 <= (at := data.find(_MARK, at)) <= len(data) - _HEADER.size:
                _, name, signature, length = _HEADER.unpack_from(data, at)
                start = at + _HEADER.size
                whole = start + length <= len(data)
                if whole and self._is_signed(name, data[start : start + length], signature):
                    found[name] = start, length, signature
                    at = start + length
                else:
                    at += 1
        return found

    def _is_signed(self, name: bytes, packed: bytes, signature: bytes) -> bool:
        return hmac.compare_digest(self._sign(name + packed), signature)

    def load(self, key: str) -> Any:
        """What an earlier run saved under `key`, or None."""
        if not self._found or (name := self._name(key)) not in self._found:
            return None
        start, length, signature = self._found[name]
        self._file.seek(start)
        packed = self._file.read(length)
        if self._is_signed(name, packed, signature):  # The file may have changed since the scan.
            with suppress(Exception):  # A block can always be computed again.
                return pickle.loads(packed)
        return None

    def save(self, key: str, item: Any) -> None:
        """Append `item`. What was saved before is never touched, so no failure can lose it."""
        try:
            packed = pack(item)
        except CannotTravelError:
            return
        name = self._name(key)
        header = _HEADER.pack(_MARK, name, self._sign(name + packed), len(packed))
        unwritten = memoryview(header + packed)
        try:
            while unwritten:
                unwritten = unwritten[self._file.write(unwritten) :]
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise write_error(self.path.parent, error) from error

    def close(self) -> None:
        """Close the file, and remove it if it is empty."""
        with suppress(OSError):
            self._file.close()
            if self.path.stat().st_size == 0:
                self.path.unlink()
