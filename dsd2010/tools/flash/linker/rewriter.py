"""Makes one statement of a module fit for a namespace that all modules share."""

import ast
import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from dsd2010.tools.flash.linker.modules import Modules, Symbol, bound_names

# MicroPython's compiler knows these by their spelling.
_SPELT = {Symbol("dsd2010.core.compat", name) for name in ("micropython", "ptr8", "ptr16", "ptr32")}
_CONST = Symbol("dsd2010.core.compat", "const")
_TABLE_ENTRY = re.compile(r"(^_add\w*|^_counter|\.add_reading)$")

_Node = TypeVar("_Node", bound=ast.AST)


class Rewriter(ast.NodeTransformer):
    """Puts whole-number constants in, which MicroPython does only within a file, and renames globals.

    `used` gets the globals that the statement reads, and `late_imports` what its functions import.
    """

    def __init__(self, modules: Modules, module: str, name_of: Callable[[Symbol], str]) -> None:
        self._modules = modules
        self._module = module
        self._name_of = name_of
        self._scopes: list[tuple[bool, set[str]]] = []  # whether a class's, and its names
        self.used: set[Symbol] = set()
        self.other_names: set[str] = set()  # local or built in: no global may have them
        self.late_imports: list[ast.ImportFrom] = []

    def visit_Name(self, node: ast.Name) -> ast.expr:
        symbol = self._symbol(node)
        if symbol is None or symbol in _SPELT:
            self.other_names.add(node.id)
            return node
        if not isinstance(node.ctx, ast.Load):
            return ast.Name(self._name_of(symbol), node.ctx)
        return self._reference(symbol)

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        symbol = self._symbol(node)
        return self._reference(symbol) if symbol else self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if self._symbol(node.func) == _CONST:
            return self._visited(node.args[0])
        if _TABLE_ENTRY.search(ast.unparse(node.func)):  # only the tools show names and meanings
            node.args = [ast.Constant("") if self._is_text(each) else each for each in node.args]
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.stmt:
        if not node.value:
            return ast.Pass()
        return ast.Assign([self.visit(node.target)], self.visit(node.value), lineno=0)

    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        return ast.Pass() if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_Global(self, node: ast.Global) -> ast.AST:
        raise ValueError(f"{self._module}: the linker cannot follow `global`")

    def visit_Import(self, node: ast.Import | ast.ImportFrom) -> ast.AST:
        if not self._scopes:
            raise ValueError(f"{self._module}: the linker cannot follow an import under `if` or `try`")
        return node

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST:
        self.visit_Import(node)
        if Symbol(node.module or "").is_ours:
            self.late_imports.append(node)
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        arguments = [each for each in ast.walk(node.args) if isinstance(each, ast.arg)]
        if "micropython.viper" not in map(ast.unparse, node.decorator_list):
            node.returns = None
            for argument in arguments:
                argument.annotation = None
        node.decorator_list = list(map(self._visited, node.decorator_list))
        node.args.defaults = list(map(self._visited, node.args.defaults))
        node.args.kw_defaults = [each and self._visited(each) for each in node.args.kw_defaults]
        return self._define(node, [argument.arg for argument in arguments])

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        node.bases = list(map(self._visited, node.bases))
        return self._define(node, [])

    def visit_Lambda(self, node: ast.Lambda) -> ast.AST:
        return self._in_scope(node, (each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)))

    def visit_ListComp(self, node: ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp) -> ast.AST:
        return self._in_scope(node, (name for each in node.generators for name in bound_names(each.target)))

    visit_SetComp = visit_DictComp = visit_GeneratorExp = visit_ListComp

    def _in_scope(self, node: ast.AST, names: Iterable[str]) -> ast.AST:
        self._scopes.append((False, set(names)))
        self.generic_visit(node)
        self.other_names |= self._scopes.pop()[1]
        return node

    def _define(self, node: ast.FunctionDef | ast.ClassDef, arguments: list[str]) -> ast.AST:
        if not self._scopes:
            node.name = self._name_of(Symbol(self._module, node.name))
        names = {*arguments, *(name for statement in node.body for name in bound_names(statement))}
        self._scopes.append((isinstance(node, ast.ClassDef), names))
        body = [each for each in map(self._visited, node.body) if not isinstance(each, ast.Pass)]
        node.body = body or [ast.Pass()]
        self.other_names |= self._scopes.pop()[1]
        return node

    def _visited(self, node: _Node) -> _Node:
        visited: _Node = self.visit(node)
        return visited

    def _symbol(self, node: ast.expr) -> Symbol | None:
        """What a global name, or a name in one of our modules, stands for."""
        if isinstance(node, ast.Attribute):
            owner = self._symbol(node.value)
            is_our_module = owner and owner.is_ours and not owner.name
            return self._modules.resolve(Symbol(owner.module, node.attr)) if owner and is_our_module else None
        if not isinstance(node, ast.Name):
            return None
        for depth, (is_class, names) in enumerate(reversed(self._scopes)):
            if node.id in names and not (is_class and depth):
                return None
        return self._modules.resolve(Symbol(self._module, node.id))

    def _reference(self, symbol: Symbol) -> ast.expr:
        value = self._modules.constant(symbol)
        if type(value) is int:
            return ast.Constant(value) if value >= 0 else ast.UnaryOp(ast.USub(), ast.Constant(-value))
        if symbol.is_ours and not symbol.name:
            raise ValueError(f"{self._module} uses the module {symbol.module} as a value")
        self.used.add(symbol)
        return ast.Name(self._name_of(symbol), ast.Load())

    def _is_text(self, node: ast.expr) -> bool:
        symbol = self._symbol(node)
        return isinstance(self._modules.constant(symbol) if symbol else getattr(node, "value", None), str)
