"""Which statements a set of names needs, and which must run although nothing names them."""

import ast
import copy
from collections.abc import Iterable, Iterator

from dsd2010.tools.flash.linker import descriptions, rules
from dsd2010.tools.flash.linker.modules import CONSTS, Modules, Symbol, bound_names
from dsd2010.tools.flash.linker.rewriter import Rewriter

Place = tuple[str, ast.stmt]  # a statement, with its module

_ALWAYS_THE_SAME = (
    ast.Constant,
    ast.Tuple,
    ast.BinOp,
    ast.UnaryOp,
    ast.operator,
    ast.unaryop,
    ast.expr_context,
)
_SELF_CONTAINED = {"array", "struct"}  # of MicroPython's modules


class Needs:
    """`single` names the modules that a board loads from their own files. Nothing of them is linked."""

    def __init__(self, modules: Modules, single: Iterable[str]) -> None:
        self._modules = modules
        self._single = set(single)
        self._scans: dict[Place, Rewriter] = {}
        self._plain: dict[Place, bool] = {}

    def is_linked(self, symbol: Symbol) -> bool:
        return symbol.is_ours and symbol.module not in self._single

    def scan(self, place: Place) -> Rewriter:
        if place not in self._scans:
            self._scans[place] = rewriter = Rewriter(self._modules, place[0], lambda symbol: symbol.name)
            descriptions.check(self._modules[place[0]].path, *place)
            rewriter.visit(copy.deepcopy(place[1]))
        return self._scans[place]

    def definitions(self, symbol: Symbol) -> list[Place]:
        statements = self._modules[symbol.module].definitions(symbol.name) if symbol.is_ours else []
        return [(symbol.module, each) for each in statements]

    def places(self, symbols: Iterable[Symbol], loaded: Iterable[str]) -> set[Place]:
        """For a file that imports `symbols`, and thereby loads the modules `loaded`."""
        wanted = [place for symbol in symbols for place in self._linked_definitions(symbol)]
        for module in loaded:
            if module not in self._single and self.reaches_out(module):
                wanted += self.actions(module)
        return self._with_all_they_use(wanted)

    def actions(self, module: str) -> list[Place]:
        """The statements that make or touch state as it loads. Whoever needs any of the module gets these."""
        places = [(module, each) for each in self._modules[module].body]
        return [place for place in places if not self._is_plain(place)]

    def may_run_at_load(self, module: str) -> set[Place]:
        return self._with_all_they_use(self.actions(module))

    def reaches_out(self, module: str) -> bool:
        """Whether it can matter to others if, and when, it loads."""
        for place in self.may_run_at_load(module):
            scan = self.scan(place)
            if scan.late_imports or scan.other_names & {"print", "open"}:
                return True
            if any(isinstance(node, ast.Assert | ast.Raise) for node in ast.walk(place[1])):
                return True
            for symbol in scan.used:
                if self.is_linked(symbol):
                    if symbol.module != module and self._can_change(symbol):
                        return True
                elif symbol.module not in _SELF_CONTAINED:
                    return True
        return False

    def _with_all_they_use(self, wanted: list[Place]) -> set[Place]:
        places: set[Place] = set()
        for place in wanted:  # it grows
            if place not in places:
                places.add(place)
                wanted += self.actions(place[0])
                # All statements that set one name stay together, as in `n = 1` and `n += 1`.
                symbols = self.scan(place).used | {Symbol(place[0], name) for name in bound_names(place[1])}
                wanted += [each for symbol in sorted(symbols) for each in self._linked_definitions(symbol)]
        return places

    def _linked_definitions(self, symbol: Symbol) -> list[Place]:
        is_put_in = type(self._modules.constant(symbol)) is int
        return self.definitions(symbol) if self.is_linked(symbol) and not is_put_in else []

    def _can_change(self, symbol: Symbol) -> bool:
        """Whoever has a class can change it: through `cls`, an alias, an instance or `setattr`."""
        is_class = any(isinstance(each, ast.ClassDef) for _, each in self.definitions(symbol))
        return is_class or not self._is_fixed(symbol)

    def _is_fixed(self, symbol: Symbol) -> bool:
        places = self.definitions(symbol)
        return type(self._modules.constant(symbol)) is int or (
            len(places) < 2 and all(map(self._is_plain, places))
        )

    def _is_plain(self, place: Place) -> bool:
        """Whether it only gives a name to a function, a class or a value that cannot change."""
        if place not in self._plain:
            self._plain[place] = False  # in case it is defined by itself
            self._plain[place] = all(self._is_plain_part(place[0], each) for each in _run_at_load(place[1]))
        return self._plain[place]

    def _is_plain_part(self, module: str, node: ast.AST) -> bool:
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            return True
        if symbol := self._modules.find(module, node):
            return isinstance(getattr(node, "ctx", None), ast.Load) and self._is_fixed(symbol)
        if isinstance(node, ast.Call) and self._modules.find(module, node.func) in CONSTS:
            return all(self._is_plain_part(module, each) for each in node.args)
        if isinstance(node, _ALWAYS_THE_SAME):
            return all(self._is_plain_part(module, each) for each in ast.iter_child_nodes(node))
        return isinstance(node, ast.Name | ast.Pass)


def _run_at_load(statement: ast.stmt) -> Iterator[ast.AST]:
    """Its expressions that run as its module loads; the statement itself unless it is a definition."""
    match statement:
        case ast.FunctionDef():
            yield from filter(None, (*statement.args.defaults, *statement.args.kw_defaults))
            for decorator in statement.decorator_list:
                if not rules.is_known_decorator(decorator):
                    yield statement
        case ast.ClassDef(keywords=[], decorator_list=[]):
            yield from statement.bases
            for each in statement.body:
                yield from _run_at_load(each)
        case ast.Assign():
            yield from (*statement.targets, statement.value)
        case ast.AnnAssign():
            yield from filter(None, (statement.target, statement.value))
        case ast.Expr():
            yield statement.value
        case _:
            yield statement
