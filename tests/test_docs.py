"""The manual's examples run, each page in an empty folder of its own.

A block opened with `title="NAME"` is written to that file. Other `python` blocks are run, and so is
each `$ frpopt` line of a `console` block; the lines below it must be in what the command prints.
"""

import re
import shlex
from pathlib import Path

import pytest

from frpopt.cli import execute
from scripts import write_reference

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def examples(page):
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [block for block in blocks if block[1] or block[0] in ("python", "console")]


def run_console(text, capsys):
    for entry in re.split(r"^\$ ", text.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, *shown = entry.splitlines()
        program, *words = shlex.split(command, comments=True)
        assert program == "frpopt", command
        status, printed = execute(words), capsys.readouterr()
        assert status == (2 if shown and shown[0].startswith("error:") else 0), printed.err
        whole = " ".join((printed.out + printed.err).split())
        for piece in (piece for line in shown for piece in re.split(r"…|\.\.\.", line)):
            assert " ".join(piece.split()) in whole, command


@pytest.mark.filterwarnings("ignore::frpopt.FrpoptWarning")
@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=name_of)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, title, text in examples(page):
        if title:
            Path(title).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, name_of(page), "exec"), names)
        else:
            run_console(text, capsys)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}


def test_the_reference_pages_are_current():
    folder = ROOT / "docs" / "reference"
    stored = {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}
    assert stored == write_reference.pages(), "run `make docs`"
