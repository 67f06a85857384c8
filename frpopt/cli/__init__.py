"""The command line. Each command is a module with `arguments(parser)` and `run(options)`.

A command imports what it needs inside `run`, so that `--help` answers at once.
"""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from frpopt import __version__
from frpopt.core.errors import AnalysisError, FrpoptWarning, InputError, nearest, unknown

COMMANDS = ("check", "validate", "qualify", "run", "new", "codes", "report", "rerun")
INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def parser() -> tuple[argparse.ArgumentParser, dict[str, Any]]:
    """The whole parser, and each command's own."""
    top = _Parser(prog="frpopt", description=sys.modules["frpopt"].__doc__, allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"frpopt {__version__}")
    commands = top.add_subparsers(dest="command", metavar="COMMAND")
    for name in COMMANDS:
        module = import_module(f"{__name__}.{name}")
        about = str(module.__doc__)
        command = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        command.set_defaults(run=module.run)
        module.arguments(command)
    return top, commands.choices


def _dispatch(words: Sequence[str]) -> None:
    top, commands = parser()
    if words and not words[0].startswith("-") and words[0] not in commands:
        raise InputError(unknown("command", words[0], commands))
    options, extra = top.parse_known_args(words)
    if extra:
        command = commands.get(options.command, top)
        guess = nearest(extra[0], command.format_help().replace(",", " ").split(), cutoff=0.8)
        hint = f" (did you mean {guess}?)" if guess and guess.startswith("--") else ""
        command.error(f"did not expect {extra[0]!r}{hint}; repeat an option for each of its values")
    if options.command is None:
        top.print_help()
    else:
        options.run(options)


def say(text: str) -> None:
    """To standard error, with nothing in it that a terminal would obey."""
    from frpopt.files.text import printable

    print("\n".join(map(printable, text.split("\n"))), file=sys.stderr)


def execute(words: Sequence[str]) -> int:
    """Runs a command and returns its exit status."""
    said: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            say(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", FrpoptWarning)
        warnings.showwarning = show
        try:
            _dispatch(words)
            sys.stdout.flush()
        except (InputError, AnalysisError) as error:
            say(f"error: {error}")
            return 2 if isinstance(error, InputError) else 1
        except BrokenPipeError:  # the reader, such as `head`, has all that it wants
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except OSError as error:
            say(f"error: {error.filename or 'a file'}: {error.strerror or error}.")
            return 1
        except MemoryError:
            say("error: out of memory. Cut an axis of the study, or use fewer workers.")
            return 1
        except KeyboardInterrupt:
            say("Interrupted. A study carries on from its finished blocks when it is run again.")
            return INTERRUPTED
    return 0


def main() -> NoReturn:
    # As on the workers, so that sums come out the same to the last bit wherever they are made.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        # Units and Greek letters must survive a pipe on any system.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    sys.exit(execute(sys.argv[1:]))
