"""A page of findings, figures and tables, saved as one self-contained HTML file."""

import base64
import io
import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2
import numpy as np
import pandas as pd

from frpopt import __version__
from frpopt.core.errors import FrpoptWarning
from frpopt.core.wording import listing
from frpopt.files.export import write_table
from frpopt.files.text import printable_lines
from frpopt.files.writing import write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_ROWS = 200
"""A longer table is cut on the page. Its files hold every row."""
_NO_GLYPH = (
    "The font of the figures lacks some letters of a label, and draws boxes for them. "
    "Name a font that has them as `font.family` in a matplotlibrc file."
)


def number(value: Any, spec: str = "") -> str:
    """A cell as text: four significant digits unless `spec` differs, and a dash for a gap."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if value is None or (isinstance(value, float | np.floating) and np.isnan(value)):
        return "–"
    if not isinstance(value, int | float | np.number):
        return str(value)
    if np.isinf(value):
        return "∞" if value > 0 else "−∞"
    whole = isinstance(value, int | np.integer) or 1e4 <= abs(float(value)) < 1e12
    return re.sub(r"^-", "−", format(value, spec or (",.0f" if whole else ".4g")))


def starred(name: str, caveat: str) -> str:
    """The name of a code, with the mark that `Page.footnotes` explains."""
    return f"{name}*" if caveat else name


@dataclass
class Page:
    """Blocks in the order in which they are added. All text is escaped."""

    title: str
    blocks: list[dict[str, Any]] = field(default_factory=list)
    figures: dict[str, "Figure"] = field(default_factory=dict)
    """The first one is the study's headline figure."""
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)

    def findings(self, sentences: Iterable[str]) -> None:
        self.blocks.append({"kind": "findings", "lines": list(sentences)})

    def footnotes(self, caveats: Mapping[str, str]) -> None:
        """Ends the findings with the caveat of each `starred` name."""
        findings = next(block for block in self.blocks if block["kind"] == "findings")
        for caveat in dict.fromkeys(filter(None, caveats.values())):
            names = listing(name for name, own in caveats.items() if own == caveat)
            findings["lines"].append(f"* {names}: {caveat}.")

    def heading(self, text: str, level: int = 2) -> None:
        self.blocks.append({"kind": "heading", "text": text, "level": level})

    def text(self, text: str) -> None:
        self.blocks.append({"kind": "text", "text": text})

    def bullets(self, lines: Iterable[str], warning: bool = False) -> None:
        self.blocks.append({"kind": "bullets", "lines": list(lines), "warning": warning})

    def warnings(self, lines: Iterable[str]) -> None:
        self.heading("Warnings")
        if distinct := list(dict.fromkeys(lines)):
            self.bullets(distinct, warning=True)
        else:
            self.text("There were none.")

    def figure(self, name: str, figure: "Figure", caption: str) -> None:
        name = _file_name(name, self.figures)
        self.figures[name] = figure
        self.blocks.append({"kind": "figure", "name": name, "caption": caption})

    def table(
        self,
        name: str,
        frame: pd.DataFrame,
        caption: str,
        formats: Mapping[str, str] | None = None,
        folded: bool = False,
    ) -> None:
        """`formats` holds a format such as ".2f" by column. A `folded` table opens on a click."""
        self.tables[_file_name(name, self.tables)] = frame
        specs = [(formats or {}).get(column, "") for column in frame.columns]
        rows = frame.head(MOST_ROWS).itertuples(index=False)
        if len(frame) > MOST_ROWS:
            caption += f" The first {MOST_ROWS} of {len(frame):,} rows."
        self.blocks.append(
            {
                "kind": "table",
                "caption": caption,
                "folded": folded,
                "columns": [str(column) for column in frame.columns],
                "numeric": [kind.kind in "iuf" for kind in frame.dtypes],
                "rows": [list(map(number, row, specs)) for row in rows],
            }
        )

    def html(self, drawings: Mapping[str, bytes] | None = None) -> str:
        images = {name: base64.b64encode(svg).decode() for name, svg in (drawings or {}).items()}
        return template("page.html").render(page=self, images=images, version=__version__)

    def save(self, folder: Path) -> Path:
        """Writes report.html, and beside it every figure and table in formats fit for a paper."""
        files: dict[Path, bytes] = {}
        for name, figure in self.figures.items():
            files[folder / "figures" / f"{name}.svg"] = drawn(figure, "svg")
            figure.set_layout_engine("none")  # laid out once; the other formats keep that layout
            files[folder / "figures" / f"{name}.pdf"] = drawn(figure, "pdf")
        drawings = {path.stem: svg for path, svg in files.items() if path.suffix == ".svg"}
        if self.figures:
            files[folder / "figure.png"] = drawn(next(iter(self.figures.values())), "png")
        report = folder / "report.html"
        files[report] = self.html(drawings).encode()
        _remove_earlier(folder)
        for name, frame in self.tables.items():
            (folder / "tables").mkdir(parents=True, exist_ok=True)
            for suffix in (".csv", ".xlsx", ".tex"):
                write_table(frame, folder / "tables" / f"{name}{suffix}")
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with write_atomically(path) as draft:
                draft.write_bytes(content)
        written = [path.relative_to(folder).as_posix() for path in files if path != report]
        written += [f"tables/{n}{s}" for n in self.tables for s in (".csv", ".xlsx", ".tex")]
        with write_atomically(folder / _MANIFEST) as draft:
            draft.write_text("\n".join(written), encoding="utf-8")
        return report


_MANIFEST = ".report-files"
_OWN_FILE = re.compile(r"figure\.png|figures/[\w-]+\.(svg|pdf)|tables/[\w-]+\.(csv|xlsx|tex)")


def _remove_earlier(folder: Path) -> None:
    """An earlier report's figures must not pass for this one's. Other files are left alone."""
    if (folder / _MANIFEST).is_file():
        for name in (folder / _MANIFEST).read_text(encoding="utf-8", errors="replace").split("\n"):
            if _OWN_FILE.fullmatch(name):
                (folder / name).unlink(missing_ok=True)


def _file_name(name: str, taken: Mapping[str, object]) -> str:
    plain = re.sub(r"[^a-z0-9_]+", "-", name.lower()).strip("-")[:80] or "item"
    return f"{plain}-{len(taken) + 1}" if plain in taken else plain


def drawn(figure: "Figure", kind: str) -> bytes:
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {"Software": None}}
    buffer = io.BytesIO()
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph")
        figure.savefig(buffer, format=kind, dpi=110, metadata=undated[kind])
    for warning in caught:
        lacks_letter = str(warning.message).startswith("Glyph")
        warnings.warn(FrpoptWarning(_NO_GLYPH) if lacks_letter else warning.message, stacklevel=2)
    # A control character in a label would leave the XML unreadable.
    return (
        printable_lines(buffer.getvalue().decode()).encode() if kind == "svg" else buffer.getvalue()
    )


@cache
def template(name: str) -> jinja2.Template:
    loader = jinja2.PackageLoader("frpopt.reports")
    environment = jinja2.Environment(
        loader=loader,
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable_lines(value) if type(value) in (str, np.str_) else value,
    )
    return environment.get_template(name)
