"""What the linker understands. Anything else fails the build."""

import ast
import builtins

from dsd2010.tools.flash.linker.modules import Symbol

SYNTAX = (
    *(ast.FunctionDef, ast.ClassDef, ast.Return, ast.Assign, ast.AugAssign, ast.AnnAssign, ast.Delete),
    *(ast.For, ast.While, ast.If, ast.With, ast.Try, ast.Raise, ast.Assert, ast.Break, ast.Continue),
    *(ast.Import, ast.ImportFrom, ast.Nonlocal, ast.Expr, ast.Pass),
    *(ast.Constant, ast.Name, ast.Attribute, ast.Subscript, ast.Slice, ast.Starred, ast.Call, ast.NamedExpr),
    *(ast.BoolOp, ast.BinOp, ast.UnaryOp, ast.Compare, ast.IfExp, ast.Lambda, ast.Yield, ast.YieldFrom),
    *(ast.Tuple, ast.List, ast.Set, ast.Dict, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp),
    *(ast.JoinedStr, ast.FormattedValue, ast.keyword, ast.withitem, ast.ExceptHandler, ast.comprehension),
    *(ast.expr_context, ast.boolop, ast.operator, ast.unaryop, ast.cmpop),
)
OUTSIDE_FUNCTIONS = (
    *(ast.FunctionDef, ast.ClassDef, ast.Assign, ast.AugAssign, ast.AnnAssign, ast.Expr),
    *(ast.For, ast.While, ast.If, ast.Raise, ast.Assert, ast.Break, ast.Continue, ast.Pass),
)

# These would show that names have changed and that modules are gone.
_PRYING = {"globals", "locals", "vars", "eval", "exec", "compile"}
BUILT_IN = {name for name in dir(builtins) if not name.startswith("_")} - _PRYING
SPECIAL_ATTRIBUTES = {"__init__", "__class__", "__dict__"}

# MicroPython's compiler knows these by their spelling.
VIPER = "micropython.viper"
THUMB = "micropython.asm_thumb"
NATIVE = "micropython.native"
EMITTERS = (VIPER, THUMB, NATIVE)
# mpy-cross 1.25 compiles wrong machine code for all but the first 287 names of a module. So linked code
# has no native functions, and its viper functions look nothing up by name. These are no look-ups:
VIPER_WORDS = {"int", "bool", "object"}
POINTERS = {Symbol("dsd2010.core.compat", name) for name in ("ptr8", "ptr16", "ptr32")}

PIO = "rp2.asm_pio"
_DECORATORS = {*EMITTERS, PIO, "staticmethod", "classmethod", "property"}


def decorator_name(node: ast.expr) -> str:
    return ast.unparse(node.func if isinstance(node, ast.Call) else node)


def is_known_decorator(node: ast.expr) -> bool:
    """These do nothing but make the function, so one that is unused may be left out."""
    name = decorator_name(node)
    return name in _DECORATORS or name.endswith(".setter")
