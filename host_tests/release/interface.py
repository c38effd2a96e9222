"""Compares the package with `interface.txt`, the listing of what has been released.

    python -m host_tests.release.interface          says what no longer works
    python -m host_tests.release.interface --list   prints the listing of the package as it is

A line of the listing has a module and its names, or, indented, a class of that module and its members.
`=` marks an argument with a default. The hardware modules are imported with stand-ins, which other tests
must not meet, so this runs in a process of its own.
"""

import ast
import importlib
import importlib.util
import inspect
import re
import sys
import time
from pathlib import Path
from unittest import mock

import dsd2010
from dsd2010.core import ticks
from host_tests.support.pio import stand_ins

LISTING = Path(__file__).with_name("interface.txt")

# Released names that were given up on purpose, each with the reason. A row covers all that is in it.
RETIRED = {}

_PROGRAMS = (".main", ".__main__")  # importing one would run it
_MISSING = object()


def arguments_of(thing):
    words = []
    for each in inspect.signature(thing).parameters.values():
        if each.kind == each.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        if each.name != "self" and (each.name[0] != "_" or each.default is each.empty):
            words.append(stars + each.name + "=" * (each.default is not each.empty))
    return ",".join(words)


def is_compatible(released, today):
    """Whether every call that suited the released arguments suits today's."""

    def by_place(arguments):
        return re.findall(r"\w+", arguments.partition("*")[0])

    def named(arguments):
        return {word for word in arguments.split(",") if word and not word.startswith("*")}

    def stars(arguments):
        return set(re.findall(r"(\*+)\w", arguments))

    return (
        by_place(today)[: len(by_place(released))] == by_place(released)
        and all(word in named(today) or f"{word}=" in named(today) for word in named(released))
        and all(word.endswith("=") or word in named(released) for word in named(today))
        and stars(released) <= stars(today)
    )


def complaints(lines):
    module_name, module = "", None
    for line in lines:
        first, *words = line.split()
        if line.startswith(" "):
            if module:
                owner = yield from _check(module, module_name, first, "NAMES")
                for word in words if owner is not _MISSING else ():
                    yield from _check(owner, f"{module_name}.{first.partition('(')[0]}", word, "MEMBERS")
            continue
        module_name, module = first, None
        if module_name in RETIRED:
            continue
        try:
            if not module_name.endswith(_PROGRAMS):
                module = importlib.import_module(f"dsd2010.{module_name}")
            elif not importlib.util.find_spec(f"dsd2010.{module_name}"):
                raise ModuleNotFoundError("no such program")
        except ImportError as error:
            yield f"{module_name} cannot be imported ({error}).{_advice(module_name, 'MODULES')}"
        for word in words if module else ():
            yield from _check(module, module_name, word, "NAMES")


def _check(holder, holder_name, word, table):
    """Yields what is wrong with one word of the listing, and returns what the word stands for."""
    name, bracket, released = word.removesuffix(")").partition("(")
    full_name = f"{holder_name}.{name}"
    if full_name in RETIRED:
        return _MISSING
    thing = getattr(holder, name, _MISSING)
    if thing is _MISSING:
        if not (table == "MEMBERS" and _is_on_instances(holder, name, is_method=bool(bracket))):
            yield f"{full_name} is gone.{_advice(full_name, table)}"
    elif bracket and not callable(thing):
        yield f"{full_name} can no longer be called."
    elif bracket and not is_compatible(released, today := arguments_of(thing)):
        yield f"{full_name} took ({released}) and now takes ({today}). Keep the released arguments."
    return thing


def _is_on_instances(owner, name, is_method):
    """The class cannot show these: an attribute, or a row of MEMBERS that leads through one."""
    row = inspect.getattr_static(owner, name, None)
    if is_method and not row:
        return False
    attribute = row.path.partition(".")[0] if row else name
    source = "".join(inspect.getsource(each) for each in _own_classes(owner))
    return bool(re.search(rf"self\.{attribute}\b[^\n(]* = |def {attribute}\(|\n    {attribute}: ", source))


def _advice(name, table):
    new = "what follows self. today" if table == "MEMBERS" else "its name today"
    return f'\n    Add this row to {table} in dsd2010/tools/moved.py:  "{name}": "<{new}>",'


def _own_classes(owner):
    return [each for each in owner.__mro__ if each.__module__.startswith("dsd2010")]


def listing():
    root = Path(dsd2010.__file__).parent
    for path in sorted(root.glob("*/**/*.py")):
        name = ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
        if name.endswith(_PROGRAMS):
            yield name
            continue
        module = importlib.import_module(f"dsd2010.{name}")
        public = {each: vars(module)[each] for each in _defined_in(path, module) if each[0] != "_"}
        classes = {
            each: it
            for each, it in public.items()
            if inspect.isclass(it) and it.__module__ == module.__name__
        }
        yield " ".join([name, *(_word(each, it) for each, it in public.items() if each not in classes)])
        for each, owner in classes.items():
            members = {member for base in _own_classes(owner) for member in vars(base) if member[0] != "_"}
            is_made = not getattr(owner, "_is_protocol", False) and any(
                {"__init__", "_fields"} & set(vars(base)) for base in _own_classes(owner)
            )
            first = f"{each}({arguments_of(owner)})" if is_made else each
            yield " ".join([" ", first, *(_word(it, getattr(owner, it)) for it in sorted(members))])


def _defined_in(path, module):
    """What the file defines, and what it imports in order to offer it."""
    names = list(vars(module).get("__all__", ()))
    statements = ast.parse(path.read_bytes()).body
    for statement in statements:
        if isinstance(statement, ast.If):
            statements += statement.body + statement.orelse
        elif isinstance(statement, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            names.append(statement.name)
        elif isinstance(statement, ast.ImportFrom):
            names += [alias.name for alias in statement.names if alias.asname == alias.name]
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            stored = [each for each in ast.walk(statement) if isinstance(getattr(each, "ctx", 0), ast.Store)]
            names += [each.id for each in stored if isinstance(each, ast.Name)]
    return [name for name in names if name in vars(module) and name != "TYPE_CHECKING"]


def _word(name, thing):
    return f"{name}({arguments_of(thing)})" if inspect.isfunction(thing) or inspect.ismethod(thing) else name


def main():
    for name in ("sleep_ms", "sleep_us", "ticks_add", "ticks_cpu", "ticks_diff", "ticks_ms", "ticks_us"):
        setattr(time, name, getattr(ticks, name, mock.MagicMock()))
    micropython = mock.MagicMock(native=lambda function: function, viper=lambda function: function)
    with stand_ins({"micropython": micropython, "schemdraw": mock.MagicMock()}):
        if sys.argv[1:] == ["--list"]:
            print(*listing(), sep="\n")
            return 0
        lines = [line for line in LISTING.read_text().splitlines() if not line.startswith("#")]
        found = list(complaints(lines))
    print(*found, sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
