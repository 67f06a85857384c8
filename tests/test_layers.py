import ast
import subprocess
import sys
from pathlib import Path

import pytest

import frpopt

PACKAGE = Path(frpopt.__file__).parent
LAYERS = (
    *("cli", "api", "reports", "analyses", "files", "members"),
    *("codes", "mechanics", "reliability", "parallel", "core"),
)
# Beyond the order itself: what a layer must know nothing of.
BLIND_TO = {"members": {"reliability"}, "codes": {"reliability"}, "mechanics": {"reliability"}}


def imported_layers(path):
    package = ("frpopt", *path.relative_to(PACKAGE).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names = [alias.name.split(".") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) - node.level + 1] if node.level else ()
            module = [*start, *(node.module or "").split(".")]
            names = [[*filter(None, module), alias.name] for alias in node.names]
        else:
            continue
        yield from (n[1] for n in names if n[0] == "frpopt" and len(n) > 1 and n[1] in LAYERS)


def test_every_package_is_a_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down(layer):
    allowed = set(LAYERS[LAYERS.index(layer) :]) - BLIND_TO.get(layer, set())
    wrong = {
        f"{path.relative_to(PACKAGE)} imports {other}"
        for path in (PACKAGE / layer).rglob("*.py")
        for other in imported_layers(path)
        if other not in allowed
    }
    assert not wrong


def test_no_code_is_named_outside_codes():
    ids = {path.stem for path in (PACKAGE.parent / "configs" / "codes").glob("*.toml")}
    named = {
        f"{path.relative_to(PACKAGE)}: {node.value}"
        for path in PACKAGE.rglob("*.py")
        if "codes" not in path.relative_to(PACKAGE).parts[:1]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and node.value in ids
    }
    assert len(ids) >= 8
    assert not named


def modules_after(words, folder):
    program = (
        "import sys\nfrom frpopt.cli import execute\n"
        f"try:\n    status = execute({words!r})\nexcept SystemExit as end:\n    status = end.code\n"
        "print(status, *sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=folder, capture_output=True, text=True
    )
    status, *modules = done.stdout.splitlines()[-1].split()
    assert status == "0", done.stderr
    return set(modules)


def test_help_imports_no_numerical_library(tmp_path):
    assert not modules_after(["--help"], tmp_path) & {"numpy", "pandas", "pydantic"}


def test_a_one_row_check_imports_nothing_heavy(tmp_path):
    (tmp_path / "m.csv").write_text("b,d,fc,fibre,ffu,ef,af\n300,500,35,glass,800,50000,1500\n")
    modules = modules_after(["check", "m.csv", "--code", "csa-s806-12"], tmp_path)
    assert "frpopt.codes.csa_s806_12" in modules
    assert not modules & {"dask", "pymoo", "matplotlib", "SALib", "xarray"}
