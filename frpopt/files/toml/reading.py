"""TOML as people save and type it, with syntax errors that say what to do."""

import re
import tomllib
from pathlib import Path
from typing import Any

from frpopt.core.errors import InputError
from frpopt.files import limits
from frpopt.files.text import plain, printable, read_text, shown

STRING = r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?'{3,5}|"(?:\\[^\n]|[^"\\\n])*"|'[^'\n]*\''''
_CURLY = r"""[“„”][^"“”\n]{0,999}["“”]|[‘’][^'‘’\n]{0,999}['‘’]|"[^"“”\n]*”(?![^\n]*")"""
PIECE = re.compile(
    rf"""(?P<string>{STRING})|(?P<curly>{_CURLY})|(?P<comment>#[^\n]*)"""
    r"""|(?P<unclosed>["'][^\n]*)|[\w.+-]+|.""",
    re.DOTALL,
)
_WINDOWS_PATH = re.compile(r'"(?:[A-Za-z]:\\[^\\].*|[^\\]*\\[^\\"]+(?:\\[^\\"]+)*\.[a-z]{3,4})"')
_REMEDIES = (
    (r"^\s*(//|;|%)", "A comment starts with #."),
    (r'"[^"]*\\', "A backslash in double quotes starts an escape. Use single quotes, or /."),
    (
        r"""^[^="\[]*[^\w\s.="\[-][^="\[]*=|^[^="]*[^\0-~][^="]*=""",
        "Spell the key in plain letters, as in fc or rho.",
    ),
    (r",\s*\}", "Take out the comma before the closing }."),
    (r"=\s*0\d", 'Write a number with no leading zero, or a label in quotes: "007".'),
    (r"^[^\[]*=\s*[+-]?\d+,\d", "Write numbers as in 0.75 or 50000, with no comma."),
    (r"=\s*[+-]?\d+ \d{3}\b", "Write numbers with no spaces, as in 50000."),
    (r"[=\[,]\s*[+-]?(\.\d|\d+\.(?!\d))", "A point needs a digit on each side, as in 0.5."),
    (r"=\s*(?i:true|false|yes|no)\s*(#|$)", "Write true or false, in lower case."),
    (r"^[^=\[]*:", "Write key = value, with an equals sign."),
    (r"=\s*(#|$)", "Give the key a value, or remove the line."),
    (r"=\s*\[[^\]]*;", "Separate the items of a list with commas."),
    (r"[=\[,]\s*[\d.]+\s*(?![eE][+-]?\d)[A-Za-z%]", 'Put a value with a unit in quotes: "50 GPa".'),
    (r"=\s*\[?\s*[^\W\d]", 'Put text and formulas in quotes, as in fibre = "glass".'),
    (r"=[^\[{]*,", "Put several values in square brackets, as in [300, 400]."),
    (r"=\s*\{[^}]*$", "Keep a { ... } table on one line."),
)


def read_toml(path: Path | str) -> dict[str, Any]:
    return parse_toml(read_text(path), str(path))


def parse_toml(text: str, name: str) -> dict[str, Any]:
    text = mended(text, name)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explained(str(error), text, name)) from None
    except ValueError:
        raise InputError(f"{name}: a number is too long.") from None


def mended(text: str, name: str) -> str:
    """Undoes a word processor's work outside strings, and refuses what would be misread."""
    pieces, depth, dots = [], 0, 0
    if fenced := re.fullmatch(r"(\s*)```\w*(\n.*\n)```\s*", text, re.DOTALL):
        text = fenced[1] + fenced[2]
    for found in PIECE.finditer(text):
        piece, kind, fault = found[0], found.lastgroup, ""
        if kind is None:
            piece = piece if piece.isascii() else plain(piece) or " " * piece.isspace()
            depth += (piece in ("[", "{")) - (piece in ("]", "}"))
            dots = 0 if piece in ("\n", ",", "=") else dots + piece.count(".")
            if depth > limits.TOML_NESTING or dots > limits.TOML_NESTING:
                fault = f"nested over {limits.TOML_NESTING} deep."
        elif kind == "curly":
            quote = "'" if piece[0] in "‘’" else '"'
            piece = quote + piece[1:-1] + quote
        elif len(piece) < 6 and text.startswith('"""', found.start()):
            fault = 'a text opens with """ and is not closed.'
        if fault:
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(f"{name}, line {line}: {fault}")
        # "data\new.csv" is valid TOML, and is not meant to hold a line break.
        if "\\" in piece and len(piece) < 1000 and _WINDOWS_PATH.fullmatch(piece):
            piece = re.sub(r"\\\\?", r"\\\\", piece)
        pieces.append(piece)
    return "".join(pieces)


def _explained(error: str, text: str, name: str) -> str:
    lines = text.rstrip().split("\n")
    position = re.search(r"\(at line (\d+), column \d+\)$", error)
    number = min(int(position[1]), len(lines)) if position else len(lines)
    reason = printable(error.rpartition(" (at ")[0][:200])
    line = lines[number - 1].strip()[:300]
    if re.search("overwrite|twice|redefine|Duplicate|immutable", reason):
        remedy = "This key or section is given twice. Keep one."
    elif reason.startswith("Unclosed array"):
        remedy = "A list here or above lacks a comma or its closing ], or has text with no quotes."
    else:
        fitting = (remedy for pattern, remedy in _REMEDIES if re.search(pattern, line))
        remedy = next(fitting, "Write key = value, and close every quote and bracket.")
    return f"{name}, line {number}: {shown(line)} is not valid TOML ({reason}). {remedy}"


def split_key(text: str) -> tuple[str, ...] | None:
    part = r"""\s*(?:"([^"]+)"|'([^']+)'|([^."'\s]+))\s*"""
    if len(text) > 1000 or not re.fullmatch(rf"{part}(?:\.{part})*", text):
        return None
    return tuple("".join(groups) for groups in re.findall(part, text))
