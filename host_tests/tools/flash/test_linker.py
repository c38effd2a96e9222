"""The linker's rules on small modules, and the linked pit and bridge beside their single modules."""

import ast
import builtins
import functools
import os
import subprocess
import symtable
import sys
import textwrap
from unittest import mock

import pytest

from dsd2010.tools.flash.build import SOURCE
from dsd2010.tools.flash.linker.link import LINKED, link
from dsd2010.tools.flash.linker.main_file import MainFile
from dsd2010.tools.flash.linker.modules import Modules, Symbol
from dsd2010.tools.sim import table as virtual
from host_tests.support import pio
from host_tests.support.pit import GO, LIGHT_ON, RED, quick_table
from host_tests.support.sandbox import Sandbox

MARKER = "from dsd2010.core import linked\n"


@pytest.fixture
def linked(tmp_path):
    """Links `run` of module a. The modules are drivers, as the linker imports any others."""

    def link_modules(marker=MARKER, **modules):
        (tmp_path / "core").mkdir()
        (tmp_path / "core/compat.py").write_bytes((SOURCE / "core/compat.py").read_bytes())
        (tmp_path / "core/linked.py").touch()
        (tmp_path / "drivers").mkdir()
        for name, text in modules.items():
            text = textwrap.dedent(text).replace("OURS", "dsd2010.drivers")
            (tmp_path / f"drivers/{name}.py").write_text(text)
        (tmp_path / "main.py").write_text(f"{marker}from dsd2010.drivers.a import run\n")
        return link(tmp_path / "main.py", tmp_path)

    return link_modules


def result_of(texts):
    """As `main.py` gets at it."""
    sandbox = Sandbox(texts)
    sandbox.load(LINKED)
    return sandbox.modules["dsd2010.drivers.a"].run()


def test_a_board_without_the_marker_is_not_linked(linked):
    assert linked(marker="", a="def run(): pass") == {}


def test_equal_names_of_two_modules_stay_apart(linked):
    a = """
        from OURS import b
        from OURS.b import name as other
        _text = "a"
        def name(): return _text
        def run(): return name(), other(), b.name(), b._text
    """
    assert result_of(linked(a=a, b="_text = 'b'\ndef name(): return _text")) == ("a", "b", "b", "b")


def test_a_global_hides_no_local_and_no_built_in_name_of_another_module(linked):
    a = """
        from OURS import b
        class Box:
            size = [1]
            def get(self): return size
        size = [2]
        def run(value=3): return value, b.value, b.sum(), sum([4]), Box.size, Box().get()
    """
    assert result_of(linked(a=a, b="value = [5]\ndef sum(): return 6")) == (3, [5], 6, 4, [1], [2])


def test_whole_number_constants_are_put_in_and_keep_their_sign(linked):
    a = "from OURS.b import LOW, STEP\ndef run(): return STEP ** 2, 1 - LOW, LOW ** 2"
    texts = linked(a=a, b="from dsd2010.core.compat import const\nSTEP = const(3)\nLOW = const(-2)")
    assert result_of(texts) == (9, 3, 4)
    assert "STEP" not in texts[LINKED]


def test_a_name_in_capitals_that_is_set_twice_is_no_constant(linked):
    assert result_of(linked(a="SIZE = 1\nSIZE += 1\ndef run(): return SIZE")) == 2


def test_what_nothing_uses_is_left_out_but_not_what_a_module_does_as_it_loads(linked):
    a = "from OURS.b import log\nlog.append('a')\ndef run(): return log\ndef spare(): pass"
    texts = linked(a=a, b="log = []\nlog.append('b')\nclass Spare: pass")
    assert result_of(texts) == ["b", "a"]
    assert "spare" not in texts[LINKED].lower()


def test_only_viper_keeps_its_annotations(linked):
    a = """
        from dsd2010.core.compat import micropython, ptr8
        @micropython.viper
        def first(data: ptr8) -> int: return data[0]
        def run(data: bytes = b"7") -> int: return first(data)
    """
    texts = linked(a=a)
    assert "@micropython.viper\ndef first(data: ptr8) -> int:" in texts[LINKED]
    assert ("bytes" in texts[LINKED], result_of(texts)) == (False, ord("7"))


@pytest.mark.parametrize("decorator", ["rp2.asm_pio()", "micropython.asm_thumb"])
def test_an_assembler_keeps_its_own_names_and_gets_the_constants(linked, decorator):
    a = f"import micropython, rp2\nN = 3\ndef mov(): pass\n@{decorator}\ndef run(): mov(r0, N)"
    assert "def run():\n    mov(r0, 3)" in linked(a=a)[LINKED]


def test_an_import_in_a_function_stays_late_and_shares_the_state_of_the_rest(linked):
    a = """
        from OURS.c import log
        def run():
            log.append("early")
            from OURS.b import late
            return late()
    """
    texts = linked(
        a=a, b="from OURS.c import log\nlog.append('loaded')\ndef late(): return log", c="log = []"
    )
    assert (list(texts), result_of(texts)) == ([LINKED, f"{LINKED}_b"], ["early", "loaded"])


@pytest.mark.parametrize(
    ("a", "complaint"),
    [("def walk(): pass", "has no run"), ("from OURS import b\ndef run(): return b", "as a value")],
)
def test_what_cannot_be_linked_is_named(linked, a, complaint):
    with pytest.raises(ValueError, match=complaint):
        linked(a=a, b="")


@pytest.mark.parametrize(
    "a",
    [
        "count = 0\ndef run():\n global count\n count += 1",
        "try:\n from math import floor\nexcept ImportError:\n floor = None\ndef run(): return floor",
    ],
    ids=["global", "import in a try"],
)
def test_a_binding_that_it_cannot_rename_is_refused(linked, a):
    with pytest.raises(ValueError, match=r"drivers.a\.py, line \d"):
        linked(a=a)


def test_a_late_import_may_name_what_is_linked_already(linked):
    a = "from OURS.b import outer\ndef run():\n from OURS.b import inner\n return outer() is inner"
    assert result_of(linked(a=a, b="def inner(): pass\ndef outer(): return inner"))


@functools.cache
def texts_of(board):
    return link(SOURCE / board / "main.py", SOURCE)


def globals_read(scope):
    names = {each.get_name() for each in scope.get_symbols() if each.is_global() and each.is_referenced()}
    return names.union(*map(globals_read, scope.get_children()))


@pytest.mark.parametrize("board", ["grube", "buehne"])
def test_no_linked_module_reads_a_global_that_it_lacks(board):
    """Also in the drivers and the rare paths, which the move below does not run."""
    known = {*dir(builtins), "micropython", "ptr8", "ptr16", "ptr32"}
    for name, text in texts_of(board).items():
        tree = ast.parse(text)
        for node in tree.body:
            if isinstance(node, ast.FunctionDef) and "asm_" in str([*map(ast.unparse, node.decorator_list)]):
                node.body = [ast.Pass()]  # the assembler supplies its names
        scope = symtable.symtable(ast.unparse(tree), name, "exec")
        bound = {each.get_name() for each in scope.get_symbols() if each.is_assigned() or each.is_imported()}
        assert globals_read(scope) - bound - known == set(), name


def load(board):
    hardware = {name: mock.MagicMock() for name in ("machine", "micropython", "uctypes")}
    sandbox = Sandbox(texts_of(board), hardware | {"rp2": pio.rp2})
    vars(sandbox.modules["time"]).update(dict.fromkeys(("sleep_ms", "ticks_ms", "ticks_us")))
    sandbox.load(LINKED)
    return sandbox


def all_that_a_table_does():
    """A move by a key, cell jobs, a halted move, and then the neighbouring systems."""
    table = quick_table()
    log = []
    table.devices.append(
        lambda: log.append((table.turntable.duty, table.signal_red.brightness, table.feedback.data))
    )
    for line in (table.om32, table.sfr):
        line.listeners.append(log.append)
    table.write_pit({0xB9: 2})
    table.press(226, RED)
    table.finish_move()
    table.contacts[1].close()
    table.write_bridge({0x07: 9})
    table.send(LIGHT_ON, "C4 09 00", GO, wait=1.5)
    table.emergency_stop.is_closed = True
    table.run(1.5)
    table.write_pit({0xB6: 0, 0xB8: 1, 0xBD: 1})
    table.run(1)
    assert 7.5 < table.turntable.angle < 30
    outputs = table.frames, table.serial_out, table.usb_out, table.sound.sent, table.files.contents
    return log, *outputs, table.pit_counts(), table.bridge_counts()


def test_the_linked_boards_do_just_what_their_single_modules_do(monkeypatch):
    expected = all_that_a_table_does()
    pit, bridge = load("grube"), load("buehne")
    monkeypatch.setattr(virtual, "Pit", pit.modules["dsd2010.grube.board"].Pit)
    monkeypatch.setattr(virtual, "Bridge", bridge.modules[LINKED].Bridge)
    assert all_that_a_table_does() == expected
    assert {
        f"{LINKED}_{part}" for part in ("dtc_port", "track_relays", "sfr_interlock")
    } <= pit.modules.keys()


def test_the_linked_text_does_not_depend_on_the_order_of_sets():
    command = [sys.executable, "-m", "dsd2010.tools.flash.linker", "grube"]
    texts = {subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "123"}
    assert len(texts) == 1


@pytest.mark.parametrize("board", ["grube", "buehne"])
def test_every_constant_that_is_put_in_has_the_value_that_its_module_gives_it(board):
    modules = Modules(SOURCE)
    order = MainFile(SOURCE / board / "main.py", modules).order
    hardware = {name: mock.MagicMock() for name in ("machine", "uctypes", "time")}
    stand_ins = hardware | {"rp2": pio.rp2, "micropython": mock.MagicMock(const=int)}
    sandbox = Sandbox({name: modules[name].path.read_bytes() for name in order}, stand_ins)
    known = {
        Symbol(name, each): modules.constant(Symbol(name, each))
        for name in order
        for each in modules[name].defined
    }
    known = {symbol: value for symbol, value in known.items() if value is not None}
    assert len(known) > 200
    assert known == {symbol: getattr(sandbox.load(symbol.module), symbol.name) for symbol in known}
