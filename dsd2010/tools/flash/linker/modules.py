"""The firmware's modules, and what each of their global names stands for."""

import ast
import importlib
from dataclasses import dataclass
from pathlib import Path

ROOT_PACKAGE = "dsd2010"
_NEED_A_CHIP = {"drivers", "hardware"}  # folders


@dataclass(frozen=True, order=True)
class Symbol:
    """With no `name` it is the module itself."""

    module: str
    name: str = ""

    @property
    def is_ours(self) -> bool:
        return self.module.partition(".")[0] == ROOT_PACKAGE


class Module:
    def __init__(self, name: str, path: Path) -> None:
        self.name = name
        self.imports: dict[str, Symbol] = {}
        self.body: list[ast.stmt] = []
        self._take(ast.parse(path.read_bytes(), path).body)
        self.defined = [name for statement in self.body for name in bound_names(statement)]

    def _take(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            if isinstance(statement, ast.ImportFrom):
                for alias in statement.names:
                    self.imports[alias.asname or alias.name] = Symbol(statement.module or "", alias.name)
            elif isinstance(statement, ast.Import):
                self.imports |= {alias.asname or alias.name: Symbol(alias.name) for alias in statement.names}
            elif isinstance(statement, ast.If) and ast.unparse(statement.test) == "TYPE_CHECKING":
                self._take(statement.orelse)
            else:
                self.body.append(statement)


class Modules:
    def __init__(self, source: Path) -> None:
        self._source = source
        self._read: dict[str, Module] = {}

    def __getitem__(self, name: str) -> Module:
        if name not in self._read:
            path = self._path(name)
            self._read[name] = Module(
                name, path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
            )
        return self._read[name]

    def resolve(self, symbol: Symbol) -> Symbol | None:
        """Where it is defined. None for a name that is built in."""
        if not (symbol.is_ours and symbol.name):
            return symbol
        inner = f"{symbol.module}.{symbol.name}"
        if self._path(symbol.module).is_dir() and self._path(inner).with_suffix(".py").is_file():
            return Symbol(inner)
        module = self[symbol.module]
        if symbol.name in module.defined:
            return symbol
        return self.resolve(module.imports[symbol.name]) if symbol.name in module.imports else None

    def constant(self, symbol: Symbol) -> object:
        """The value of a name in capitals that is set once, where this computer can tell it."""
        if not (symbol.is_ours and symbol.name.isupper()):
            return None
        module = self[symbol.module]
        if module.defined.count(symbol.name) != 1:
            return None
        if _NEED_A_CHIP.isdisjoint(symbol.module.split(".")):
            return getattr(importlib.import_module(symbol.module), symbol.name)
        statement = next(each for each in module.body if symbol.name in bound_names(each))
        value = getattr(statement, "value", None)
        if isinstance(value, ast.Call) and ast.unparse(value.func) == "const":
            value = value.args[0]
        return value.value if isinstance(value, ast.Constant) else None

    def _path(self, name: str) -> Path:
        return self._source.joinpath(*name.split(".")[1:])


def bound_names(node: ast.AST) -> list[str]:
    """Those that it binds in the scope where it stands."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return [node.name]
    if isinstance(node, ast.Name):
        return [] if isinstance(node.ctx, ast.Load) else [node.id]
    if isinstance(node, ast.alias):
        return [node.asname or node.name]
    if isinstance(node, ast.Lambda | ast.comprehension):
        return []
    own = [node.name] if isinstance(node, ast.ExceptHandler) and node.name else []
    return own + [name for child in ast.iter_child_nodes(node) for name in bound_names(child)]
