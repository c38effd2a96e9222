"""The `dsd` command. Each module of `commands` has a docstring, `add_arguments` and `run`.

`run` may return an exit code. docs/command-line.md lists them.
"""

import argparse
import importlib
import io
import json
import os
import pkgutil
import sys
from collections.abc import Sequence

import dsd2010
from dsd2010.tools import commands
from dsd2010.tools.errors import UserError

_INTERRUPTED = 130
_READER_GONE = 141


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else list(argv)
    arguments = _parser(words[0] if words else "").parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name may not fit the terminal's encoding
    try:
        code = _run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains as it ends
        return int(getattr(arguments, "code_without_reader", _READER_GONE))
    return code


def _run(arguments: argparse.Namespace) -> int:
    try:
        return int(arguments.run(arguments) or 0)
    except UserError as error:
        print(f"dsd {arguments.command}: {error}", file=sys.stderr)
        if not getattr(arguments, "serves_scripts", False):
            return UserError.exit_code
        if arguments.json:
            print(json.dumps({"error": str(error), "kind": error.kind}))
        return error.exit_code


def _parser(wanted: str = "") -> argparse.ArgumentParser:
    """Only the wanted command is imported, if there is such a one: `dsd stop` must be quick."""
    parser = argparse.ArgumentParser(prog="dsd", description="Tools for the DSD2010 turntable controller.")
    parser.add_argument("--version", action="version", version=dsd2010.__version__)
    choices = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    names = [found.name for found in pkgutil.iter_modules(commands.__path__) if not found.ispkg]
    for name in [wanted] if wanted in names else names:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        command = choices.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser
