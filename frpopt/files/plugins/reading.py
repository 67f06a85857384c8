"""The definitions of codes in a TOML file, a Python file or an installed package."""

import hashlib
import inspect
import re
import site
import sys
import sysconfig
from collections.abc import Mapping
from contextlib import redirect_stdout
from importlib.metadata import EntryPoint
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from frpopt.codes.definition import Definition
from frpopt.core.errors import InputError, warn
from frpopt.files.plugins.faults import fault
from frpopt.files.text import read_text
from frpopt.files.toml import read_toml


class Plugin(NamedTuple):
    definitions: list[Definition]
    modules: dict[str, str]
    """A digest of each module that it rests on, but for libraries. No result holds their text."""


def read_plugin(path: Path) -> Plugin:
    if path.suffix.lower() == ".toml":
        keys = {"id": re.sub(r"[^a-z0-9]+", "-", path.stem.lower()).strip("-")} | read_toml(path)
        return Plugin([Definition(keys, str(path))], {})
    if path.suffix.lower() != ".py":
        raise InputError(f"{path}: a plug-in is a .py or a .toml file. Name one of those.")
    module = _run(path)
    found = _definitions_in(list(vars(module).values()))
    if not found:
        raise InputError(f"{path} defines no code. End it with `my_code = define_code(...)`.")
    return Plugin(found, _digests(_own_modules(module, {})))


def _own_modules(module: ModuleType, found: dict[str, Path]) -> dict[str, Path]:
    """The user's modules that this one names, and those that they name."""
    libraries = [Path(folder) for folder in (*site.getsitepackages(), site.getusersitepackages())]
    libraries.append(Path(sysconfig.get_path("stdlib")))
    for value in list(vars(module).values()):
        home = inspect.getmodule(value) if callable(value) or inspect.ismodule(value) else None
        if home is None or home.__name__ in found or home.__name__.partition(".")[0] == "frpopt":
            continue
        file = Path(getattr(home, "__file__", None) or "")
        if file.is_file() and not any(map(file.is_relative_to, libraries)):
            found[home.__name__] = file
            _own_modules(home, found)
    return found


def _digests(files: Mapping[str, Path]) -> dict[str, str]:
    return {name: hashlib.sha256(file.read_bytes()).hexdigest() for name, file in files.items()}


def _definitions_in(values: list[object]) -> list[Definition]:
    items = (item for v in values for item in (v if isinstance(v, list | tuple) else [v]))
    return list(dict.fromkeys(item for item in items if isinstance(item, Definition)))


def _run(path: Path) -> ModuleType:
    source, module = read_text(path), ModuleType("frpopt_plugin")
    module.__file__ = str(path)
    message = f"The plug-in {path.name} is run as code. Use only files that you trust."
    warn(message)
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


def installed_plugin(entry: EntryPoint) -> Plugin:
    """The entry point's name is the code's id, and its object a definition or their module."""
    import cloudpickle

    message = f"The installed plug-in {entry.value} is run as code, for {entry.name}."
    warn(message)
    file = entry.module
    try:
        with redirect_stdout(sys.stderr):
            file = getattr(find_spec(entry.module), "origin", None) or file
            loaded = entry.load()
    except (Exception, SystemExit) as error:
        raise fault(error, file) from None
    package = entry.module.partition(".")[0]
    cloudpickle.register_pickle_by_value(sys.modules[package])  # workers need not have it
    files = {
        name: Path(origin)
        for name, module in sorted(sys.modules.items())
        if name.partition(".")[0] == package and (origin := getattr(module, "__file__", None))
    }
    digests = _digests({name: path for name, path in files.items() if path.is_file()})
    values = list(vars(loaded).values()) if isinstance(loaded, ModuleType) else [loaded]
    for definition in _definitions_in(values):
        if definition.keys["id"] == entry.name:
            return Plugin([definition], digests)
    raise InputError(
        f"{file}: {entry.value} defines no code {entry.name!r}. Name the entry point after the id."
    )
