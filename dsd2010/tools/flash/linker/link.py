"""Gathers what a `main.py` needs into one module, and each part that is imported later into another."""

import ast
import builtins
import copy
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from dsd2010.tools.flash.linker.main_file import LINKED, MainFile
from dsd2010.tools.flash.linker.modules import Modules, Symbol, Unlinkable, imported_by
from dsd2010.tools.flash.linker.needs import Needs, Place
from dsd2010.tools.flash.linker.rewriter import Rewriter
from dsd2010.tools.flash.linker.rules import NATIVE

__all__ = ("LINKED", "link")

# MicroPython takes 18 µs to find a built-in name, and 1 µs for a global.
_HOT_BUILTINS = "abs, bool, int, len, max, min"


@dataclass
class _Unit:
    """One module of the result."""

    name: str
    order: list[str]  # the modules that it stands for
    exports: set[Symbol] = field(default_factory=set)  # where they are defined
    places: set[Place] = field(default_factory=set)


def link(main: Path, source: Path) -> dict[str, str]:
    """The text of each linked module, by its name. Empty if `main` does not import `linked`."""
    modules = Modules(source)
    main_file = MainFile(main, modules)
    return _Linker(modules, main_file).link() if main_file.is_linked else {}


class _Linker:
    def __init__(self, modules: Modules, main: MainFile) -> None:
        self._modules = modules
        self._main = main
        self._needs = Needs(modules, main.single)
        self._base = _Unit(LINKED, main.order, set(main.exports.values()))
        self._late: dict[str, _Unit] = {}  # by the module that a function imports
        self._names: dict[Symbol, str] = {}
        self._taken = {*dir(builtins), "sys"}

    def link(self) -> dict[str, str]:
        self._base.places = self._needs.places(sorted(self._base.exports), self._base.order)
        self._gather_late_units()
        self._share_with_base()
        units = [self._base, *self._late.values()]
        for module in (module for unit in units for module in unit.order):
            self._check_imports_at_load(module)
        self._taken.update(*(self._needs.scan(place).other_names for unit in units for place in unit.places))
        for name, symbol in self._main.exports.items():
            if name not in self._taken:
                self._names.setdefault(symbol, name)
            self._taken.add(name)
        return {unit.name: "\n".join(self._lines(unit)) + "\n" for unit in units}

    def _gather_late_units(self) -> None:
        unread = _sorted(self._base.places)
        read = set(unread)
        for place in unread:  # it grows, as a late module may have late imports of its own
            for statement in self._needs.scan(place).late_imports:
                unit = self._late_unit(self._modules[place[0]].path, statement)
                unit.places = self._needs.places(sorted(unit.exports), unit.order) - self._base.places
                unread += _sorted(unit.places - read)
                read |= unit.places

    def _late_unit(self, path: Path, statement: ast.ImportFrom) -> _Unit:
        imports: dict[Symbol, ast.stmt] = {symbol: statement for _, symbol in imported_by(statement, path)}
        order = self._modules.load_order(path, imports)
        module = statement.module or ""
        if module not in self._late:
            name = f"{LINKED}_{module.rpartition('.')[2]}"
            while name in (unit.name for unit in self._late.values()):
                name += "_"
            self._late[module] = _Unit(name, order)
        for symbol in filter(None, map(self._modules.resolve, imports)):
            if symbol.is_ours and not symbol.name:
                raise Unlinkable(path, statement, "a late import of a whole module", "Import names from it")
            self._late[module].exports.add(symbol)
        return self._late[module]

    def _share_with_base(self) -> None:
        """What two late units need must exist only once, so it loads at the start."""
        counts = Counter(place for unit in self._late.values() for place in unit.places)
        shared = {place for place, count in counts.items() if count > 1}
        for module, statement in _sorted(shared):
            if (module, statement) in self._needs.actions(module) and self._needs.reaches_out(module):
                cause = "what this does as it loads, since only late imports share the module"
                remedy = "Move it into a function, or import the module at the start"
                raise Unlinkable(self._modules[module].path, statement, cause, remedy)
        self._base.places |= shared
        for unit in self._late.values():
            unit.places -= shared
            self._base.order += [module for module in unit.order if module not in self._base.order]

    def _check_imports_at_load(self, module: str) -> None:
        """A late unit takes names from the base, which may not have them yet."""
        for place in _sorted(self._needs.may_run_at_load(module)):
            for statement in self._needs.scan(place).late_imports:
                cause = f"a late import that may run while {module} loads"
                remedy = "Move it to the top, or use this code only from functions"
                raise Unlinkable(self._modules[place[0]].path, statement, cause, remedy)

    def _name_of(self, symbol: Symbol) -> str:
        if symbol not in self._names:
            name = symbol.name or symbol.module
            while name in self._taken:
                name += "_"
            self._taken.add(name)
            self._names[symbol] = name
        return self._names[symbol]

    def _lines(self, unit: _Unit) -> Iterator[str]:
        yield f"{_HOT_BUILTINS} = {_HOT_BUILTINS}"
        for symbol in sorted(unit.exports.union(*(self._needs.scan(place).used for place in unit.places))):
            name = self._name_of(symbol)
            if type(value := self._modules.constant(symbol)) is int:
                yield f"{name} = {value}"
            elif not self._needs.is_linked(symbol):
                start = (
                    f"from {symbol.module} import {symbol.name}" if symbol.name else f"import {symbol.module}"
                )
                yield f"{start} as {name}"
            elif unit.places.isdisjoint(self._needs.definitions(symbol)):
                yield f"from {LINKED} import {name}"
        for module in unit.order:
            statements = [each for each in self._modules[module].body if (module, each) in unit.places]
            if statements:
                yield f"# {module}"
            yield from (self._text(module, each) for each in statements)
        if unit is self._base:
            yield from self._stand_in_for_modules()

    def _stand_in_for_modules(self) -> Iterator[str]:
        """So that the imports of `main.py` find their names here."""
        for name, symbol in self._main.exports.items():
            if self._name_of(symbol) != name:
                yield f"{name} = {self._name_of(symbol)}"
        yield "import sys"
        for module in self._main.replaced:
            yield f"sys.modules[{module!r}] = sys.modules[__name__]"

    def _text(self, module: str, original: ast.stmt) -> str:
        for node in ast.walk(original):
            if isinstance(node, ast.Attribute) and ast.unparse(node) == NATIVE:
                remedy = "Leave the decorator out, or import the module ahead of `linked`"
                raise Unlinkable(self._modules[module].path, node, "native code", remedy)
        statement = copy.deepcopy(original)
        match statement:
            case ast.Assign([ast.Name(name)], value) if (
                type(self._modules.constant(Symbol(module, name))) is int
            ):
                statement = ast.Expr(value)  # an entry in a table, whose number is put in
        rewriter = Rewriter(self._modules, module, self._name_of)
        statement = rewriter.visit(statement)
        for late in rewriter.late_imports:
            imported = late.module or ""
            for alias in late.names:
                symbol = self._modules.resolve(Symbol(imported, alias.name))
                assert symbol
                alias.name, alias.asname = self._name_of(symbol), alias.asname or alias.name
            late.module = self._late[imported].name
        return ast.unparse(statement)


def _sorted(places: set[Place]) -> list[Place]:
    return sorted(places, key=lambda place: (place[0], place[1].lineno, place[1].col_offset))
