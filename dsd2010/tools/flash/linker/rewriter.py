"""Makes one statement of a module fit for a namespace that all modules share."""

import ast
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NoReturn

from dsd2010.tools.flash.linker import rules
from dsd2010.tools.flash.linker.modules import (
    CONSTS,
    COUNTER_TABLE,
    NO_DESCRIPTIONS,
    Modules,
    Symbol,
    Unlinkable,
    bound_names,
    imported_by,
)

_Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


@dataclass
class _Scope:
    node: ast.AST
    names: set[str]


class Rewriter(ast.NodeTransformer):
    """Puts whole-number constants in, which MicroPython does only within a file, and renames globals.

    `used` gets the globals that the statement reads, and `late_imports` what its functions import.
    """

    def __init__(self, modules: Modules, module: str, name_of: Callable[[Symbol], str]) -> None:
        self._modules = modules
        self._module = modules[module]
        self._name_of = name_of
        self._scopes: list[_Scope] = []
        self.used: set[Symbol] = set()
        self.other_names: set[str] = set()  # local or built in: no global may have them
        self.late_imports: list[ast.ImportFrom] = []

    def visit(self, node: ast.AST) -> Any:
        if not isinstance(node, rules.SYNTAX):
            self._refuse(node, f"Python's {type(node).__name__}", "Write it without")
        if isinstance(node, ast.stmt) and not self._scopes and not isinstance(node, rules.OUTSIDE_FUNCTIONS):
            cause = f"`{ast.unparse(node).splitlines()[0]}` here"
            self._refuse(node, cause, "Move it into a function, or an import to the top")
        return super().visit(node)

    def visit_Name(self, node: ast.Name) -> ast.expr:
        symbol = self._symbol(node)
        if self._is_in(rules.PIO) or self._is_in(rules.THUMB):  # an assembler has names of its own
            is_constant = symbol and type(self._modules.constant(symbol)) is int
            return self._reference(node, symbol) if symbol and is_constant else node
        if symbol in rules.POINTERS and isinstance(node.ctx, ast.Load) and not self._is_in(rules.VIPER):
            self._refuse(node, f"`{node.id}` outside viper code", "Use `array` or `bytearray`")
        if self._is_in(rules.VIPER) and self._is_looked_up(node, symbol):
            self._refuse(node, f"`{node.id}` in viper code", "Hand it in as an argument")
        if symbol is None or symbol in rules.POINTERS:
            if not (symbol or self._scope_of(node.id) or node.id in rules.BUILT_IN):
                self._refuse(node, f"`{node.id}`", "Use only what is defined or imported, and by its name")
            self.other_names.add(node.id)
            return node
        if not isinstance(node.ctx, ast.Load):
            return ast.Name(self._name_of(symbol), node.ctx)
        if node.id in rules.BUILT_IN and not self._is_in_function():
            self._refuse(node, f"`{node.id}`, which is both built in and a global", "Rename the global")
        return self._reference(node, symbol)

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        owner = self._symbol(node.value)
        is_special = node.attr.startswith("__") and node.attr not in rules.SPECIAL_ATTRIBUTES
        if is_special or (owner == Symbol("sys") and node.attr == "modules"):
            self._refuse(node, f"`{ast.unparse(node)}`", "Do without: linking changes names and modules")
        if owner and not isinstance(node.ctx, ast.Load) and not self._is_object(owner):
            self._refuse(node, f"a change of `{ast.unparse(node)}`", "Keep the value in an object")
        symbol = self._symbol(node)
        if self._is_in(rules.VIPER) and not (symbol and type(self._modules.constant(symbol)) is int):
            self._refuse(node, f"`{ast.unparse(node)}` in viper code", "Hand it in as an argument")
        return self._reference(node, symbol) if symbol else self.generic_visit(node)

    def _is_looked_up(self, node: ast.Name, symbol: Symbol | None) -> bool:
        if symbol:
            return symbol not in rules.POINTERS and type(self._modules.constant(symbol)) is not int
        return not (self._scope_of(node.id) or node.id in rules.VIPER_WORDS)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if self._symbol(node.func) in CONSTS and node.args:
            return self._visited(node.args[0])
        if self._is_global(node.func) and self._modules.is_table_entry(self._module.name, node.func):
            node.args = [ast.Constant("") if self._is_text(each) else each for each in node.args]
        return self.generic_visit(node)

    def visit_NamedExpr(self, node: ast.NamedExpr) -> ast.AST:
        scope = self._scopes[-1] if self._scopes else None
        if not (scope and isinstance(scope.node, ast.FunctionDef) and node.target.id in scope.names):
            self._refuse(node, "`:=` anywhere but right in a function", "Use a plain assignment")
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.stmt:
        if not node.value:
            return ast.Pass()
        return ast.Assign([self.visit(node.target)], self.visit(node.value), lineno=0)

    def visit_Assert(self, node: ast.Assert) -> ast.stmt:
        """Leaving out line numbers would leave out assertions too."""
        self.other_names.add("AssertionError")
        error = ast.Call(ast.Name("AssertionError"), [self.visit(node.msg)] if node.msg else [], [])
        return ast.If(ast.UnaryOp(ast.Not(), self.visit(node.test)), [ast.Raise(error)], [])

    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        return ast.Pass() if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_Global(self, node: ast.Global) -> ast.AST:
        self._refuse(node, "`global`", "Keep the value in an object")

    def visit_Import(self, node: ast.Import | ast.ImportFrom) -> ast.AST:
        symbols = [symbol for _, symbol in imported_by(node, self._module.path)]
        if isinstance(node, ast.ImportFrom) and symbols[0].is_ours:
            self.late_imports.append(node)
        return node

    visit_ImportFrom = visit_Import

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        for decorator in node.decorator_list:
            if not rules.is_known_decorator(decorator):
                name = ast.unparse(decorator)
                self._refuse(decorator, f"the decorator `{name}`", "Call it in an assignment")
        if {rules.VIPER, rules.THUMB}.isdisjoint(map(rules.decorator_name, node.decorator_list)):
            node.returns = None
            for argument in _arguments(node.args):
                argument.annotation = None
        self._visit_defaults(node.args)
        self._define(node, [argument.arg for argument in _arguments(node.args)])
        node.decorator_list = list(map(self._decorator, node.decorator_list))
        return node

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        if node.keywords or node.decorator_list:
            self._refuse(node, "a class with keywords or a decorator", "Make it a plain class")
        node.bases = list(map(self.visit, node.bases))
        self._define(node, [])
        return node

    def visit_Lambda(self, node: ast.Lambda) -> ast.AST:
        self._visit_defaults(node.args)
        with self._scope(node, (argument.arg for argument in _arguments(node.args))):
            node.body = self.visit(node.body)
        return node

    def visit_ListComp(self, node: _Comprehension) -> ast.AST:
        first = node.generators[0]
        outer, first.iter = self.visit(first.iter), ast.Constant(None)  # it belongs to the scope around
        with self._scope(node, (name for each in node.generators for name in bound_names(each.target))):
            self.generic_visit(node)
        first.iter = outer
        return node

    visit_SetComp = visit_DictComp = visit_GeneratorExp = visit_ListComp

    def _decorator(self, node: ast.expr) -> ast.expr:
        if ast.unparse(node) in rules.EMITTERS:
            self.other_names.add("micropython")
            return node
        return self._visited(node)

    def _visit_defaults(self, arguments: ast.arguments) -> None:
        arguments.defaults = list(map(self.visit, arguments.defaults))
        arguments.kw_defaults = [each and self.visit(each) for each in arguments.kw_defaults]

    def _define(self, node: ast.FunctionDef | ast.ClassDef, arguments: list[str]) -> None:
        if not self._scopes:
            node.name = self._name_of(Symbol(self._module.name, node.name))
        with self._scope(node, [*arguments, *(name for each in node.body for name in bound_names(each))]):
            body = [each for each in map(self.visit, node.body) if not isinstance(each, ast.Pass)]
        node.body = body or [ast.Pass()]

    @contextmanager
    def _scope(self, node: ast.AST, names: Iterable[str]) -> Iterator[None]:
        self._scopes.append(_Scope(node, set(names)))
        yield
        self.other_names |= self._scopes.pop().names

    def _scope_of(self, name: str) -> _Scope | None:
        """None for a global. The names of a class are not seen from inside its functions."""
        for depth, scope in enumerate(reversed(self._scopes)):
            if name in scope.names and not (depth and isinstance(scope.node, ast.ClassDef)):
                return scope
        return None

    def _is_in(self, decorator: str) -> bool:
        functions = [each.node for each in self._scopes if isinstance(each.node, ast.FunctionDef)]
        return any(decorator in map(rules.decorator_name, each.decorator_list) for each in functions)

    def _is_in_function(self) -> bool:
        return any(isinstance(each.node, ast.FunctionDef | ast.Lambda) for each in self._scopes)

    def _is_global(self, node: ast.expr) -> bool:
        """Whether it is a name that is not local, or an attribute of one."""
        while isinstance(node, ast.Attribute):
            node = node.value
        if not isinstance(node, ast.Name):
            return False
        scope = self._scope_of(node.id)
        is_read_in_class = scope and isinstance(scope.node, ast.ClassDef) and isinstance(node.ctx, ast.Load)
        if is_read_in_class and self._modules.find(self._module.name, node):
            self._refuse(node, f"`{node.id}`, which is both the class's and a global", "Rename one")
        return not scope

    def _symbol(self, node: ast.expr) -> Symbol | None:
        return self._modules.find(self._module.name, node) if self._is_global(node) else None

    def _is_object(self, symbol: Symbol) -> bool:
        """As against a module, a class or a function."""
        if not symbol.is_ours:
            return bool(symbol.name)
        definitions = self._modules[symbol.module].definitions(symbol.name)
        return any(not isinstance(each, ast.FunctionDef | ast.ClassDef) for each in definitions)

    def _reference(self, node: ast.expr, symbol: Symbol) -> ast.expr:
        value = self._modules.constant(symbol)
        if type(value) is int:
            return ast.Constant(value) if value >= 0 else ast.UnaryOp(ast.USub(), ast.Constant(-value))
        if symbol.is_ours and not symbol.name:
            self._refuse(node, f"the module {symbol.module} as a value", "Use its names one by one")
        if symbol == COUNTER_TABLE and self._module.name != symbol.module:
            self._refuse(node, f"`{ast.unparse(node)}`: {NO_DESCRIPTIONS}", "Read them in the tools")
        self.used.add(symbol)
        return ast.Name(self._name_of(symbol), ast.Load())

    def _is_text(self, node: ast.expr) -> bool:
        is_known = isinstance(node, ast.Constant) or self._is_global(node)
        return is_known and isinstance(self._modules.value(self._module.name, node), str)

    def _visited(self, node: ast.expr) -> ast.expr:
        visited: ast.expr = self.visit(node)
        return visited

    def _refuse(self, node: ast.AST, cause: str, remedy: str) -> NoReturn:
        raise Unlinkable(self._module.path, node, cause, remedy)


def _arguments(node: ast.arguments) -> list[ast.arg]:
    return [
        each for each in (*node.posonlyargs, *node.args, node.vararg, *node.kwonlyargs, node.kwarg) if each
    ]
