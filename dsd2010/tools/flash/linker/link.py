"""Gathers what a `main.py` needs into one module, and each part that is imported later into another."""

import ast
import builtins
import copy
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from dsd2010.tools.flash.linker.modules import Modules, Symbol, bound_names
from dsd2010.tools.flash.linker.rewriter import Rewriter

LINKED = "dsd2010.core.linked"

# MicroPython takes 18 µs to find a built-in name, and 1 µs for a global.
_HOT_BUILTINS = "abs, bool, int, len, max, min"

_Place = tuple[str, int]  # of a statement: its module, and its number there


@dataclass
class _Unit:
    name: str
    exports: list[Symbol]  # as they are imported
    places: set[_Place]


def link(main: Path, source: Path) -> dict[str, str]:
    """The text of each linked module, by its name. None if `main` does not import `linked`."""
    modules = Modules(source)
    imports = [
        Symbol(statement.module or "", alias.name)
        for statement in ast.parse(main.read_bytes()).body
        if isinstance(statement, ast.ImportFrom)
        for alias in statement.names
    ]
    marker = Symbol(*LINKED.rsplit(".", 1))
    if marker not in imports:
        return {}
    later = imports[imports.index(marker) + 1 :]
    return _Linker(modules).link([each for each in later if each.is_ours and _defined(modules, each).name])


def _defined(modules: Modules, symbol: Symbol) -> Symbol:
    found = modules.resolve(symbol)
    if not found:
        raise ValueError(f"{symbol.module} has no {symbol.name}")
    return found


class _Linker:
    def __init__(self, modules: Modules) -> None:
        self._modules = modules
        self._scanned: dict[_Place, Rewriter] = {}
        self._names: dict[Symbol, str] = {}
        self._taken = {*dir(builtins), "sys"}

    def link(self, exports: list[Symbol]) -> dict[str, str]:
        base = _Unit(LINKED, exports, self._needed_for(exports))
        units = [base]
        late: dict[str, list[Symbol]] = {}
        for scan in list(self._scanned.values()):
            for statement in scan.late_imports:
                module = statement.module or ""
                late.setdefault(module, []).extend(Symbol(module, alias.name) for alias in statement.names)
        for module, symbols in sorted(late.items()):
            units.append(_Unit(_late_name(module), symbols, self._needed_for(symbols) - base.places))
        self._taken.update(*(scan.other_names for scan in self._scanned.values()))
        for unit in units:
            for export in unit.exports:
                self._name_of(_defined(self._modules, export))
                self._taken.add(export.name)
        return {unit.name: "\n".join(self._lines(unit, base, late)) + "\n" for unit in units}

    def _needed_for(self, exports: Iterable[Symbol]) -> set[_Place]:
        """Their definitions and all that those use. What a module does as it loads goes with any of it."""
        places: set[_Place] = set()
        wanted = [_defined(self._modules, export) for export in exports]
        seen: set[Symbol] = set()
        while wanted:
            symbol = wanted.pop()
            if symbol in seen or not symbol.is_ours:
                continue
            seen.add(symbol)
            for number, statement in enumerate(self._modules[symbol.module].body):
                if symbol.name in bound_names(statement) or _has_effects(statement):
                    places.add((symbol.module, number))
                    wanted += sorted(self._scan((symbol.module, number)).used)
        return places

    def _scan(self, place: _Place) -> Rewriter:
        if place not in self._scanned:
            self._scanned[place] = rewriter = Rewriter(self._modules, place[0], lambda symbol: symbol.name)
            rewriter.visit(self._statement(place))
        return self._scanned[place]

    def _statement(self, place: _Place) -> ast.stmt:
        return copy.deepcopy(self._modules[place[0]].body[place[1]])

    def _name_of(self, symbol: Symbol) -> str:
        if symbol not in self._names:
            name = symbol.name or symbol.module
            while name in self._taken:
                name += "_"
            self._taken.add(name)
            self._names[symbol] = name
        return self._names[symbol]

    def _lines(self, unit: _Unit, base: _Unit, late: Iterable[str]) -> Iterator[str]:
        used = {symbol for place in unit.places for symbol in self._scanned[place].used}
        used |= {_defined(self._modules, export) for export in unit.exports}
        yield f"{_HOT_BUILTINS} = {_HOT_BUILTINS}"
        for symbol in sorted(used):
            name = self._name_of(symbol)
            if not symbol.is_ours:
                start = (
                    f"from {symbol.module} import {symbol.name}" if symbol.name else f"import {symbol.module}"
                )
                yield f"{start} as {name}"
            elif unit is not base and self._needed_for([symbol]) <= base.places:
                yield f"from {LINKED} import {name}"
        for module in self._load_order(unit.exports):
            places = sorted(place for place in unit.places if place[0] == module)
            if places:
                yield f"# {module}"
            yield from (self._text(place, unit, late) for place in places)
        for export in unit.exports:
            if (name := self._name_of(_defined(self._modules, export))) != export.name:
                yield f"{export.name} = {name}"
        if unit is base:
            yield "import sys"
            for module in sorted({export.module for export in unit.exports}):
                yield f"sys.modules[{module!r}] = sys.modules[__name__]"

    def _text(self, place: _Place, unit: _Unit, late: Iterable[str]) -> str:
        statement = self._statement(place)
        if isinstance(statement, ast.Assign) and self._is_folded_away(statement, place[0], unit):
            statement = ast.Expr(statement.value)
        rewriter = Rewriter(self._modules, place[0], self._name_of)
        statement = rewriter.visit(statement)
        for each in rewriter.late_imports:
            if each.module and each.module in late:
                each.module = _late_name(each.module)
        return ast.unparse(statement)

    def _is_folded_away(self, statement: ast.Assign, module: str, unit: _Unit) -> bool:
        symbols = [Symbol(module, name) for name in bound_names(statement)]
        exported = [_defined(self._modules, export) for export in unit.exports]
        return bool(symbols) and all(
            type(self._modules.constant(each)) is int and each not in exported for each in symbols
        )

    def _load_order(self, exports: Iterable[Symbol]) -> list[str]:
        order: list[str] = []
        seen: set[str] = set()

        def load(symbol: Symbol) -> None:
            module = _defined(self._modules, symbol).module
            if symbol.is_ours and module not in seen:
                seen.add(module)
                for imported in self._modules[module].imports.values():
                    if imported.is_ours and _defined(self._modules, imported).is_ours:
                        load(imported)
                order.append(module)

        for export in exports:
            load(export)
        return order


def _late_name(module: str) -> str:
    return f"{LINKED}_{module.rpartition('.')[2]}"


def _has_effects(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return False
    if isinstance(statement, ast.Assign | ast.AnnAssign | ast.Expr):
        calls = [each for each in ast.walk(statement) if isinstance(each, ast.Call)]
        changes = [each for each in ast.walk(statement) if isinstance(each, ast.Subscript | ast.Attribute)]
        return any(ast.unparse(call.func) != "const" for call in calls) or any(
            isinstance(each.ctx, ast.Store) for each in changes
        )
    return True
