"""What a board's `main.py` takes from the linked module, and what it loads from single files."""

import ast
from pathlib import Path

from dsd2010.tools.flash.linker import descriptions, rules
from dsd2010.tools.flash.linker.modules import Modules, Symbol, Unlinkable, imported_by
from dsd2010.tools.flash.linker.needs import Needs

LINKED = "dsd2010.core.linked"
_MARKER = "from dsd2010.core import linked"


class MainFile:
    """`main.py` goes on the board as it is. The imports that follow the marker are linked."""

    def __init__(self, path: Path, modules: Modules) -> None:
        self._path = path
        self._modules = modules
        self.single: list[str] = []  # modules that it imports before the marker, or as a whole
        self.order: list[str] = []  # those that the linked imports would load
        self.replaced: list[str] = []  # those that the linked imports name
        self.exports: dict[str, Symbol] = {}  # by the name that it asks for
        tree = ast.parse(path.read_bytes(), path)
        markers = [each for each in ast.walk(tree) if _imports_linked(each)]
        self.is_linked = bool(markers)
        if markers:
            if ast.unparse(markers[0]) != _MARKER or markers[0] not in tree.body:
                raise Unlinkable(
                    path, markers[0], "this import of `linked`", f"Write `{_MARKER}`, unindented"
                )
            start = end = tree.body.index(markers[0]) + 1
            while end < len(tree.body) and isinstance(tree.body[end], ast.Import | ast.ImportFrom):
                end += 1
            self._take(self._our_imports(tree.body[: start - 1]), self._our_imports(tree.body[start:end]))
            self._check_the_rest(tree, tree.body[:end])
            descriptions.check(path, "main", tree)

    def _our_imports(self, statements: list[ast.stmt]) -> dict[Symbol, ast.stmt]:
        imports = [each for each in statements if isinstance(each, ast.Import | ast.ImportFrom)]
        return {
            symbol: each for each in imports for _, symbol in imported_by(each, self._path) if symbol.is_ours
        }

    def _take(self, early: dict[Symbol, ast.stmt], later: dict[Symbol, ast.stmt]) -> None:
        self.single = self._modules.load_order(self._path, early)
        self.order = self._modules.load_order(self._path, later)
        for symbol, statement in later.items():
            found = self._modules.resolve(symbol)
            if not found or symbol.module in self.single or (found.module in self.single and not found.name):
                continue
            if found.is_ours and not found.name:
                self._take_whole(symbol, statement)
            elif symbol.name in rules.BUILT_IN or self.exports.setdefault(symbol.name, found) != found:
                cause = f"a second meaning of `{symbol.name}`"
                raise Unlinkable(self._path, statement, cause, "Rename it where it is defined")
            elif symbol.module not in self.replaced:
                self.replaced.append(symbol.module)
        self.replaced = [module for module in self.replaced if module not in self.single]
        self._check_single_modules()

    def _take_whole(self, symbol: Symbol, statement: ast.stmt) -> None:
        """It loads out of its turn, with all that it imports. That must not matter."""
        for module in self._modules.load_order(self._path, {symbol: statement}):
            if module not in self.single and Needs(self._modules, ()).actions(module):
                cause = f"`{symbol.name}` as a whole, since {module} makes objects as it loads"
                raise Unlinkable(self._path, statement, cause, "Import names from it")
            self.single.append(module)

    def _check_single_modules(self) -> None:
        """They must not change a constant, or load a second copy of what is linked."""
        needs = Needs(self._modules, ())
        for module in self.single:
            for statement in self._modules[module].body:
                for late in needs.scan((module, statement)).late_imports:
                    cause = "a late import in a module that `main.py` loads by itself"
                    raise Unlinkable(self._modules[module].path, late, cause, "Move it to the top")

    def _check_the_rest(self, tree: ast.Module, taken: list[ast.stmt]) -> None:
        imports = [each for each in taken if isinstance(each, ast.Import | ast.ImportFrom)]
        ours = {name: it for each in imports for name, it in imported_by(each, self._path) if it.is_ours}
        modules = {
            name for name, it in ours.items() if (found := self._modules.resolve(it)) and not found.name
        }
        owners = {node.value for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
        for node in ast.walk(tree):
            match node:
                case ast.Import() | ast.ImportFrom() if node not in taken and self._our_imports([node]):
                    raise Unlinkable(
                        self._path, node, "an import below other code", "Move it up to the others"
                    )
                case ast.Attribute(ast.Name(name), _, ast.Store() | ast.Del()) if name in ours:
                    cause = f"a change of `{ast.unparse(node)}`"
                    raise Unlinkable(self._path, node, cause, "Pass the value as an argument")
                case ast.Name(name) if name in modules and node not in owners:
                    cause = f"the module `{name}` as a value"
                    raise Unlinkable(self._path, node, cause, "Use its names one by one")


def _imports_linked(node: ast.AST) -> bool:
    return isinstance(node, ast.ImportFrom) and any(
        f"{node.module}.{each.name}" == LINKED for each in node.names
    )
