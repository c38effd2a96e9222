"""Refuses code that might read the descriptions of cells and counters, which the linker leaves out."""

import ast
from pathlib import Path

from dsd2010.tools.flash.linker.modules import CELL_TABLE, COUNTER_TABLE, NO_DESCRIPTIONS, Unlinkable

_LISTS = ("settings", "readings", "__dict__")  # of a cell table
_OTHER_READINGS = "cell_access.readings"  # the pit's CellAccess is no table


def check(path: Path, module: str, tree: ast.AST) -> None:
    harmless: set[ast.AST] = set()
    for node in ast.walk(tree):  # a call comes before its parts
        match node:
            case ast.Call(ast.Attribute(part, "append")) | ast.Call(ast.Name("len"), [ast.Name() as part]):
                harmless.add(part)
        if node not in harmless and _might_read(module, node):
            cause = f"`{ast.unparse(node)}`: {NO_DESCRIPTIONS}"
            remedy = "Read them in the tools. If this is no table, spell out an attribute of another name"
            raise Unlinkable(path, node, cause, remedy)


def _might_read(module: str, node: ast.AST) -> bool:
    """A table can be handed anywhere, so any object may be one, except the `self` of another class."""
    match node:
        case ast.Name(COUNTER_TABLE.name, ast.Load()):
            return module == COUNTER_TABLE.module
        case ast.Attribute(owner, name, ast.Load()):
            is_list = name in _LISTS and not ast.unparse(node).endswith(_OTHER_READINGS)
        case ast.Call(ast.Name("getattr"), [owner, text, *_]):
            is_list = not isinstance(text, ast.Constant) or text.value in _LISTS
        case _:
            return False
    return is_list and (module == CELL_TABLE.module or ast.unparse(owner) != "self")
