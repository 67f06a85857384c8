"""The definitions of codes in a TOML file, a Python file or an installed package."""

import sys
import warnings
from contextlib import redirect_stdout
from importlib.metadata import EntryPoint
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

from frpopt.codes.definition import Definition
from frpopt.core.errors import FrpoptWarning, InputError
from frpopt.files.plugins.faults import fault
from frpopt.files.text import read_text
from frpopt.files.toml import read_toml


def read_definitions(path: Path) -> list[Definition]:
    if path.suffix.lower() == ".toml":
        return [
            Definition({"id": path.stem.lower().replace("_", "-")} | read_toml(path), str(path))
        ]
    if path.suffix.lower() != ".py":
        raise InputError(f"{path}: a plug-in is a .py or a .toml file. Name one of those.")
    found = _definitions_in(list(vars(_run(path)).values()))
    if not found:
        raise InputError(f"{path} defines no code. End it with `my_code = define_code(...)`.")
    return found


def _definitions_in(values: list[object]) -> list[Definition]:
    items = (item for v in values for item in (v if isinstance(v, list | tuple) else [v]))
    return list(dict.fromkeys(item for item in items if isinstance(item, Definition)))


def _run(path: Path) -> ModuleType:
    source, module = read_text(path), ModuleType("frpopt_plugin")
    module.__file__ = str(path)
    message = f"The plug-in {path.name} is run as code. Use only files that you trust."
    warnings.warn(message, FrpoptWarning, stacklevel=2)
    # Dataclasses look for their module. Once it cannot be found, workers get its code by value.
    sys.modules[module.__name__] = module
    try:
        with redirect_stdout(sys.stderr):  # standard output is for results
            exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise fault(error, str(path)) from None
    finally:
        sys.modules.pop(module.__name__, None)
    return module


def installed_definition(entry: EntryPoint) -> Definition:
    """The entry point's name is the code's id, and its object a definition or their module."""
    import cloudpickle

    message = f"The installed plug-in {entry.value} is run as code, for {entry.name}."
    warnings.warn(message, FrpoptWarning, stacklevel=2)
    file = entry.module
    try:
        with redirect_stdout(sys.stderr):
            file = getattr(find_spec(entry.module), "origin", None) or file
            loaded = entry.load()
    except (Exception, SystemExit) as error:
        raise fault(error, file) from None
    # A cluster's workers need not have the package.
    cloudpickle.register_pickle_by_value(sys.modules[entry.module.partition(".")[0]])
    values = list(vars(loaded).values()) if isinstance(loaded, ModuleType) else [loaded]
    for definition in _definitions_in(values):
        if definition.keys["id"] == entry.name:
            return definition
    raise InputError(
        f"{file}: {entry.value} defines no code {entry.name!r}. Name the entry point after the id."
    )
