"""Users' files as text, whatever saved them, and users' text in messages."""

import codecs
import locale
import re
import unicodedata
from pathlib import Path

from frpopt.core.errors import InputError, nearest, warn
from frpopt.files import limits

# The mark of UTF-32 starts with that of UTF-16, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
_LOOKALIKES = str.maketrans(
    dict.fromkeys("‘’′`´ʹ", "'") | dict.fromkeys("“”„″", '"') | dict.fromkeys("‐‑‒–—−", "-")
)
_WESTERN = "cp1252"
# Excel's CSV for Windows, MS-DOS and Macintosh; then those in which a header can hold a ρ.
_CODE_PAGES = (_WESTERN, "cp850", "mac-roman", "cp1253", "gbk", "cp932", "cp949", "cp950")
_TELLING = re.compile(r'mm²|N·m|(?<![^,;\t"\n])ρ[a-z_]{0,4}(?= ?[(\[%]|[,;\t"\r\n])')
_MISREAD_UTF8 = re.compile("Â(?=[\xa0²³·°µ])")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def read_bytes(path: Path | str, limit: int) -> bytes:
    path = Path(path)
    name = printable(str(path))
    try:
        with path.expanduser().open("rb") as file:
            data = b"" if path.expanduser().stat().st_size > limit else file.read(limit + 1)
            too_large = len(data) > limit or bool(file.read(1))
    except FileNotFoundError:
        raise InputError(f"{name}: there is no such file.{_neighbour(path)}") from None
    except IsADirectoryError:
        raise InputError(f"{name}: this is a folder. Name a file in it.") from None
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{name}: the file cannot be read ({reason}).") from None
    if too_large:
        raise InputError(f"{name}: the file is over the limit of {limit // limits.MEGABYTE} MB.")
    return data


def _neighbour(path: Path) -> str:
    try:
        guess = nearest(path.name, (other.name for other in path.parent.iterdir()), cutoff=0.8)
    except OSError:
        return ""
    return f" Did you mean {printable(guess)}?" if guess else ""


def read_text(path: Path | str, limit: int = limits.TOML_BYTES) -> str:
    return decode(read_bytes(path, limit), str(path))


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """The text of a file, with no byte-order mark and with plain line ends."""
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"{name}: {shown(encoding)} is not a known encoding.") from None
    except ValueError:
        if encoding:
            raise InputError(f"{name}: this is not {encoding} text. Save it as UTF-8.") from None
        text = _from_code_page(data, name)
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:  # which may only pad a cell
        text = re.sub(r'(?<=[^\x00-\x1f]{2})\x00+(?=[,;\t"\r\n])', "", text)
    if "\x00" in text:
        raise InputError(f"{name}: this is not a text file. Save it as UTF-8 text.")
    return text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and start.count(0) < 1.2 * zeros.count(0):
            return encoding
    return None


def _from_code_page(data: bytes, name: str) -> str:
    """A file does not say which code page it is in. Numbers are the same in all; letters differ."""
    text = data.decode("utf-8", errors="surrogateescape")
    strays, page = _STRAY_BYTE.findall(text), _WESTERN
    if len(re.findall("[^\x00-\x7f]", text)) > 3 * len(strays):  # UTF-8, with something pasted in
        text = _STRAY_BYTE.sub(
            lambda found: found[0].encode(errors="surrogateescape").decode(page, "replace"), text
        )
    else:
        page = _code_page(data)
        text = data.decode(page, errors="replace")
    letter = re.search("[^\x00-\x7f\xa0²³·°µ×‰‘’“”–—]", text)
    if letter and "\x00" not in text:
        word = text[max(letter.start() - 10, 0) : letter.end() + 10]
        warn(
            f"{name} is not in UTF-8, and was read in the code page {page}: {shown(word)}. "
            "If that looks wrong, save the file as UTF-8."
        )
    return text


def _code_page(data: bytes) -> str:
    """The one in which the headers make sense; or else this computer's own, if it has one."""
    own = locale.getencoding().lower()
    usual = own if re.fullmatch(r"cp\d{3,4}", own) else _WESTERN
    start = data[:5000]
    return max(
        (usual, *_CODE_PAGES), key=lambda page: len(_TELLING.findall(start.decode(page, "replace")))
    )


def plain(text: str) -> str:
    """Text for matching: one kind of space, dash and quote, and `mm²` as `mm2`."""
    if not text.isascii():
        text = _MISREAD_UTF8.sub("", text)
        text = unicodedata.normalize("NFKC", text.translate(_INVISIBLE).translate(_LOOKALIKES))
        text = text.translate(_LOOKALIKES)
    return " ".join(text.replace("`", "'").split())


def trimmed(text: str) -> str:
    """Text as typed, less the spaces and invisible marks around it."""
    return text.strip().strip("\u200b\u200e\u200f\u2060\ufeff").strip()


def printable(text: str) -> str:
    """Text on one line that cannot move a terminal's cursor or change its colours."""
    return _CONTROL.sub(lambda found: " " if found[0].isspace() else "\ufffd", text)


def printable_lines(text: str) -> str:
    return text if text.isprintable() else "\n".join(map(printable, text.split("\n")))


def shown(value: object, width: int = 60) -> str:
    """A user's value, quoted and cut short, for a message."""
    text = printable(str(value)[: width + 1])
    text = text if len(text) <= width else f"{text[: width - 1]}…"
    return f'"{text}"' if "'" in text else f"'{text}'"
