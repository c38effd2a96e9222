"""Each construct either does the same linked as unlinked, or fails the build at its line."""
# ruff: noqa: C408

import re
import textwrap

import pytest

from dsd2010.tools.errors import UserError
from dsd2010.tools.flash.build import SOURCE
from dsd2010.tools.flash.linker.link import LINKED, link
from host_tests.support.sandbox import Sandbox

MARKER = "from dsd2010.core import linked\n"
MAIN = MARKER + "from OURS.a import run\nresult = run()"
LOG = "log = []"
TABLE = """
    from dsd2010.core.cell_table import CellTable
    TABLE = CellTable("demo", 0)
    _add = TABLE.add
    CELL = _add(5, "CELL", 7, "a secret")
"""
COUNTING = "class K: |  x = 0 |  @classmethod |  def count(cls): cls.x += 1"


def write(folder, modules):
    """`x__b` is the module b in the folder x. Returns the texts by their full names."""
    texts = {
        f"dsd2010.core.{name}": (SOURCE / f"core/{name}.py").read_text()
        for name in ("compat", "cell_table", "counters", "linked")
    }
    for name, text in ({"main": MAIN} | modules).items():
        text = textwrap.dedent(text).replace("OURS", "dsd2010.demo").replace(" | ", "\n")
        texts[f"dsd2010.demo.{name.replace('__', '.').replace('.init', '.__init__')}"] = text
    for name, text in texts.items():
        path = folder.joinpath(*name.split(".")[1:]).with_suffix(".py")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    for each in folder.glob("**/"):
        (each / "__init__.py").touch()
    return texts


def result_of(texts):
    return Sandbox(texts).load("dsd2010.demo.main").result


# In these texts, " | " ends a line.
LINKS = {
    "global as its own default": dict(
        a="from OURS import b | x = [1] | def run(): return (lambda x=x: x)(), b.x",
        b="x = [2]",
    ),
    "global as its own loop variable": dict(a="x = [[1]] | def run(): return [x for x in x for x in x]"),
    "loop outside functions": dict(
        a="from OURS import b | for N in (1, 2): last = N | def run(): return N, last, b.N",
        b="for N in (3, 4): pass",
    ),
    "capitals set under a condition": dict(a="if False: N = 1 | else: N = 2 | def run(): return N"),
    "capitals from a call": dict(a="def two(): return 2 | N = two() | M = N + 1 | def run(): return N, M"),
    "capitals that are no whole numbers": dict(
        a="A = 1 / 2 | B = True | C = 2 ** -1 | def run(): return A, B, C"
    ),
    "capitals in a row": dict(a="A = B = 3 | C, D = 4, 5 | def run(): return A, B, C, D"),
    "a local in capitals": dict(a="N = 1 | def run(N=2): return N, [N for N in (3,)]"),
    "a function named like those of the tables": dict(
        a="def _add(n, text): return text | N = _add(1, 'x') | def run(): return N, _add(2, 'y')"
    ),
    "a local named like a table's function": dict(a=TABLE + "    def run(_add=max): return _add('a', 'b')"),
    "a cell's address and default": dict(
        a="from OURS.b import CELL, TABLE | def run(): return TABLE.defaults[CELL]", b=TABLE
    ),
    "state in a module that main loads first": dict(
        main="from OURS.c import log | log.append(1) | " + MAIN,
        a="from OURS.c import log | def run(): return log",
        c=LOG,
    ),
    "state in a module that such a module loads": dict(
        main="from OURS import b | " + MAIN,
        a="from OURS import c | def run(): return c.log",
        b="from OURS.c import log | log.append(1)",
        c=LOG,
    ),
    "main takes a constant and a whole module": dict(
        main=MARKER + "from OURS import b | from OURS.a import N, run | result = N, b.M, run()",
        a="from OURS import b | N = b.M + 1 | def run(): return N",
        b="from dsd2010.core.compat import const | M = const(1)",
    ),
    "main takes a name that another module has too": dict(
        main=MARKER + "from OURS.a import run | from OURS.b import f | result = run(), f()",
        a="def f(): return 1 | def run(): return f()",
        b="def run(): return 2 | def f(): return run()",
    ),
    "state that two late imports share": dict(
        a="def run(): |  from OURS.b import f |  from OURS.d import g |  return f(), g()",
        b="from OURS.c import log | def f(): log.append(1)",
        d="from OURS.c import log | def g(): return log",
        c=LOG,
    ),
    "a class that two late imports share": dict(
        a="def run(): |  from OURS.b import f |  from OURS.c import K |  return isinstance(f(), K)",
        b="from OURS.c import K | def f(): return K()",
        c="class K: pass",
    ),
    "two late modules of one last name": dict(
        a="def run(): |  from OURS.x.b import f |  from OURS.y.b import f as g |  return f(), g()",
        x__b="def f(): return 1",
        y__b="def f(): return 2",
    ),
    "a late import of a late import": dict(
        a="from OURS.c import log | def run(): |  from OURS.b import f |  f() |  return log",
        b="def f(): |  from OURS.d import g |  g()",
        d="from OURS.c import log | log.append(1) | def g(): log.append(2)",
        c=LOG,
    ),
    "a late import of a constant": dict(
        a="from OURS.b import f | def run(): |  from OURS.b import N |  return N, f()",
        b="N = 3 | def f(): return N",
    ),
    "a value taken at the start and used late": dict(
        a="from OURS.b import log | def run(): |  log.append(2) |  from OURS.b import first |  return first",
        b="log = [1] | first = log + log",
    ),
    "an import for its effect alone": dict(
        a="from OURS import b | from OURS.c import log | def run(): return log",
        b="from OURS.c import note | note(1)",
        c="log = [] | def note(n): log.append(n)",
    ),
    "the effect of a module that only hands on a name": dict(
        a="from OURS.b import log | def run(): return log", b="from OURS.c import log | log.append(1)", c=LOG
    ),
    "the effects of unused definitions": dict(
        a="log = [] | def f(x=log.append(1)): pass | class K: y = log.append(2) | def run(): return log"
    ),
    **{
        f"a class changed by an unused module: {change}": dict(
            a="from OURS import b | from OURS.c import K | def run(): return K.x",
            b=f"from OURS.c import K | {change}",
            c=COUNTING,
        )
        for change in (
            *("K.count()", "setattr(K, 'x', 1)", "alias = K | alias.x = 1", "for k in (K,): k.x = 1"),
            "class L: |  def __init__(self, k): type(k).x += 1 | L(K())",
        )
    },
    "a class read at the start and used late": dict(
        a="from OURS import b | from OURS.c import K | def run(): |  K.count() |  from OURS.b import x"
        " |  return x",
        b="from OURS.c import K | x = K.x",
        c=COUNTING,
    ),
    "a sum that nothing uses": dict(a="n = 1 | n += 1 | def run(): return 1"),
    "a name set twice and used late": dict(
        a="from OURS.b import f | def run(): |  from OURS.b import n |  return n, f()",
        b="n = 1 | if True: n = 2 | def f(): pass",
    ),
    "attributes named like a table's": dict(
        a="""
        class K:
            def __init__(self): self.settings = self.readings = [1]
            def get(self, name): return self.settings, self.readings, getattr(self, name), self.__dict__
        def run(): return K().get("readings"), getattr(K(), "other", 2)
        """
    ),
    "constants in f-strings, slices and keywords": dict(
        a="N = -2 | def run(): return f'{N=} {N:{-N}d}', 'abc'[N:], dict(N=N), N.bit_length()"
    ),
    "a class with constants and a base of the same name": dict(
        a="from OURS import b | class K(b.K): |  N = 2 |  def f(self): return super().f(), self.N"
        " | def run(): return K().f()",
        b="N = 1 | class K: |  def f(self): return N",
    ),
    "a function that is wrapped under its own name": dict(
        a="from OURS.b import twice | def run(): return 1 | run = twice(run)",
        b="def twice(f): return lambda: 2 * f()",
    ),
    "a default that keeps state": dict(
        a="from OURS import b | from OURS.c import note | def run(): return note()",
        b="from OURS.c import note | note()",
        c="def note(log=[]): |  log.append(1) |  return log",
    ),
    "nonlocal": dict(
        a="n = [0] | def run(): |  n = 1 |  def f(): |   nonlocal n |   n += 1 |  f() |  return n"
    ),
    "del in a function": dict(a="x = {1: 2} | def run(): |  y = 1 |  del y, x[1] |  return x"),
    "walrus in a function": dict(a="x = [1] | def f(): return (x := 2) + x | def run(): return f(), x"),
    "except in a function": dict(
        a="e = [1] | def f(): |  try: 1 // 0 |  except Exception as e: return 1 | def run(): return f(), e"
    ),
    "assert": dict(a="def run(): |  try: assert not 1, 'no' |  except AssertionError as e: return e.args"),
    "properties and static methods": dict(
        a="""
        class K:
            @staticmethod
            def one(): return 1
            @property
            def x(self): return self._x
            @x.setter
            def x(self, x): self._x = x + K.one()
        def run():
            k = K()
            k.x = 1
            return k.x
        """
    ),
}


@pytest.mark.parametrize("modules", LINKS.values(), ids=LINKS)
def test_it_does_the_same_linked_as_unlinked(tmp_path, modules):
    texts = write(tmp_path, modules)
    linked = link(tmp_path / "demo/main.py", tmp_path)
    assert "def run" in linked[LINKED]
    assert result_of(texts | linked) == result_of(texts)


def test_the_descriptions_of_cells_are_left_out(tmp_path):
    write(tmp_path, dict(a=TABLE + "    def run(): return TABLE.defaults[CELL]"))
    assert "secret" not in link(tmp_path / "demo/main.py", tmp_path)[LINKED]


@pytest.mark.parametrize(
    "check", ["assert N < 8", "def check(): |  if N > 8: raise AssertionError | check()"]
)
def test_a_module_that_gives_only_constants_still_checks_them(tmp_path, check):
    texts = write(tmp_path, dict(a="from OURS.b import N | def run(): return N", b=f"N = 9 | {check}"))
    with pytest.raises(AssertionError):
        result_of(texts | link(tmp_path / "demo/main.py", tmp_path))


@pytest.mark.parametrize(
    ("module", "name", "addition"),
    [
        ("cell_table", "CellTable", "    def names(self): return [each.name for each in self.settings]"),
        ("counters", "Counters", "    def name(self, number): return TABLE[number][1]"),
    ],
)
def test_a_table_cannot_read_its_own_descriptions(tmp_path, module, name, addition):
    texts = write(tmp_path, dict(a=f"from dsd2010.core.{module} import {name} as run"))
    lines = [*texts[f"dsd2010.core.{module}"].splitlines(), addition]
    (tmp_path / f"core/{module}.py").write_text("\n".join(lines))
    with pytest.raises(UserError, match=rf"{module}\.py, line {len(lines)}: .+ no descriptions"):
        link(tmp_path / "demo/main.py", tmp_path)


RUN = "\ndef run(): pass"
# The message must name the line that ends in "#!".
FAILS = {
    **{
        call: dict(a=f"def run(): |  return {call} #!")
        for call in (
            *("globals()", "locals()", "vars()", "eval('1')", "exec('1')", "__import__('os')", "__name__"),
            *("run.__name__", "run.__globals__", "missing", "[(y := 1) for _ in 'a']", "lambda: (y := 1)"),
        )
    },
    "sys.modules": dict(a="import sys | def run(): return sys.modules #!"),
    "a name for the type checker": dict(a="if TYPE_CHECKING: from os import sep | def run(): return sep #!"),
    "global, even unused": dict(a="N = 1 | def f(): |  global N #! | def run(): return N"),
    "changed capitals": dict(a="from OURS import b | def run(): b.N += 1 #!", b="N = 1"),
    "a changed global": dict(a="from OURS import b | def run(): del b.x #!", b="x = []"),
    "a changed class": dict(a="from OURS.b import K | K.x = 1 #!" + RUN, b="class K: pass"),
    "a module as a value": dict(a="from OURS import b | def run(): return getattr(b, 'x') #!", b=""),
    "a cell's name": dict(
        a="from OURS.b import TABLE | def run(t=TABLE): return t.settings[0].name #!", b=TABLE
    ),
    "a reading's name": dict(a="from OURS import b | def run(): return b.TABLE.readings[0].name #!", b=TABLE),
    "a counter's name": dict(a="from dsd2010.core import counters | def run(): return counters.TABLE #!"),
    **{
        f"descriptions by {way}": dict(
            a=f"from OURS.b import TABLE | alias = TABLE | def run(t=TABLE, n='readings'): return {way} #!",
            b=TABLE,
        )
        for way in (
            *("alias.readings", "t.readings", "[t][0].readings", "t.__dict__"),
            *("getattr(t, 'settings')", "getattr(t, n)"),
        )
    },
    "descriptions in main": dict(main=MARKER + "from OURS.b import TABLE | TABLE.readings #!", b=TABLE),
    "a counter's name in main": dict(main=MARKER + "from dsd2010.core.counters import TABLE #!"),
    "a counter's name by a late import": dict(a="def run(): |  from dsd2010.core.counters import TABLE #!"),
    "a changed module of MicroPython": dict(a="import time | time.ticks_add = max #!" + RUN),
    "a late import that runs at the start": dict(
        main=MARKER + "from OURS.a import x | from OURS.c import log",
        a="def f(): |  from OURS.b import g #! |  return g() | x = f()",
        b="from OURS.c import log | def g(): return log",
        c=LOG,
    ),
    "import a.b": dict(a="import os.path #!" + RUN),
    "import of ours": dict(a="import OURS.b as b #!" + RUN, b=""),
    "late import of ours": dict(a="def run(): |  import OURS.b #!", b=""),
    "late import of a module": dict(a="def run(): |  from OURS import b #!", b=""),
    "late import of nothing": dict(a="def run(): |  from OURS.b import f #!", b=""),
    "import *": dict(a="from OURS.b import * #!" + RUN, b=""),
    "relative import": dict(a="from . import b #!" + RUN, b=""),
    "missing module": dict(a="from OURS.b import f #!" + RUN),
    "import under if": dict(a="if 1: |  import os #!" + RUN),
    "import below code": dict(a="x = [] | from OURS import b #!" + RUN, b=""),
    "circle": dict(a="from OURS import b" + RUN, b="from OURS import a #!"),
    "imported and defined": dict(a="from OURS.b import x | x = x + [1] #!" + RUN, b="x = []"),
    "imported twice": dict(a="from os import sep | from os import name as sep #!" + RUN),
    "code in a package": dict(a="from OURS.x import b" + RUN, x__b="", x__init="print(1) #!"),
    "del outside functions": dict(a="x = 1 | del x #!" + RUN),
    "try outside functions": dict(a="try: pass #! | except OSError as e: pass" + RUN),
    "walrus outside functions": dict(a="x = (y := 1) #!" + RUN),
    "async": dict(a="async def run(): pass #!"),
    "class keyword": dict(a="class K(metaclass=type): pass #!" + RUN),
    "class decorator": dict(a="@repr | class K: pass #!" + RUN),
    "function decorator": dict(a="log = [] | @log.append #! | def f(): pass" + RUN),
    "a class's name that is a global too": dict(a="x = [1] | class K: x = x #!" + RUN),
    "a built-in name used before it is hidden": dict(a="x = sum([1]) #! | def sum(): pass" + RUN),
    "a pointer outside viper": dict(a="from dsd2010.core.compat import ptr8 | def run(): return ptr8(1) #!"),
    "native code": dict(a="import micropython | @micropython.native #! | def run(): return 1"),
    "a global in viper code": dict(
        a="import micropython | x = [1] | @micropython.viper | def run(): return x #!"
    ),
    "an attribute in viper code": dict(
        a="import micropython | @micropython.viper | def run(a): return a.b #!"
    ),
    "a built-in in viper code": dict(
        a="import micropython | @micropython.viper | def run(a): return len(a) #!"
    ),
    "an effect that two late imports share": dict(
        a="def run(): |  from OURS.b import f |  from OURS.c import g",
        b="from OURS.c import g | def f(): g()",
        c="print(1) #! | def g(): pass",
    ),
    "a late import in a module that main loads first": dict(
        main="from OURS import b | " + MAIN, a=RUN, b="def f(): |  from OURS.a import run #!"
    ),
    "main takes a whole module with state": dict(
        main="from dsd2010.core import linked | from OURS import c #!", c=LOG
    ),
    "main takes one name from two modules": dict(
        main="from dsd2010.core import linked | from OURS.a import run | from OURS.b import run as r #!",
        a=RUN,
        b=RUN,
    ),
    "main imports below other code": dict(main=MAIN + " | from OURS.c import log #!", a=RUN, c=LOG),
    "main hands on a module": dict(
        main="from OURS import b | setattr(b, 'N', 2) #! | " + MAIN, a=RUN, b="N = 1"
    ),
    "main changes a constant": dict(main="from OURS import b | b.N = 2 #! | " + MAIN, a=RUN, b="N = 1"),
}


@pytest.mark.parametrize("modules", FAILS.values(), ids=FAILS)
def test_it_fails_the_build_with_file_line_cause_and_remedy(tmp_path, modules):
    texts = write(tmp_path, modules)
    (place,) = (
        f"{name.rpartition('.')[2]}.py, line {number}"
        for name, text in texts.items()
        for number, line in enumerate(text.splitlines(), 1)
        if line.endswith("#!")
    )
    with pytest.raises(UserError, match=rf"{re.escape(place)}: cannot link .+\. [A-Z].+\.$"):
        link(tmp_path / "demo/main.py", tmp_path)
