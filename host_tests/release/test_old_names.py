"""Programs that were written against a release keep working."""

import importlib
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dsd2010.tools.moved import MODULES
from host_tests.release.interface import complaints, is_compatible

ROOT = Path(__file__).resolve().parents[2]


def python(*words, folder=ROOT):
    done = subprocess.run([sys.executable, *words], cwd=folder, capture_output=True, text=True, timeout=300)
    if done.returncode:
        pytest.fail(done.stdout + done.stderr, pytrace=False)
    return done.stdout


def test_all_that_was_released_is_there_and_takes_its_arguments():
    python("-m", "host_tests.release.interface")


def test_what_is_gone_is_reported_with_the_row_to_add():
    lines = [
        "core.heap push(a)",
        "core.ticks TOCKS ticks_add(a,b)",
        "tools.errors",
        "  UserError kind hint()",
    ]
    module, name, arguments, member = complaints(lines)
    assert 'to MODULES in dsd2010/tools/moved.py:  "core.heap": ' in module
    assert 'to NAMES in dsd2010/tools/moved.py:  "core.ticks.TOCKS": ' in name
    assert "core.ticks.ticks_add took (a,b) and now takes (ticks,delta)" in arguments
    assert 'to MEMBERS in dsd2010/tools/moved.py:  "tools.errors.UserError.hint": ' in member


@pytest.mark.parametrize("today", ["a,b=,*,c", "a=,b=,d=,*,c=", "a,b=,c=", "a,b=,*,c,**more"])
def test_arguments_may_be_added_or_become_optional(today):
    assert is_compatible("a,b=,*,c", today)


@pytest.mark.parametrize("today", ["x,b=,*,c", "a,b,*,c", "a,d=,b=,*,c", "a,*,b=,c", "a,b=", "a,b=,*,c,d"])
def test_other_changes_of_arguments_are_noticed(today):
    assert not is_compatible("a,b=,*,c", today)


def test_every_row_leads_from_a_name_that_is_free_to_a_file_that_exists():
    def exists(name):
        path = ROOT.joinpath("dsd2010", *name.split("."))
        return path.with_suffix(".py").is_file() or (path / "__init__.py").is_file()

    assert {old: new for old, new in MODULES.items() if exists(old) or not exists(new)} == {}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("dsd2010.grube.control", "dsd2010.grube.moves.control"),
        ("dsd2010.tools.sfr", "dsd2010.tools.neighbours.sfr"),
        ("dsd2010.tools.sfr.words", "dsd2010.tools.neighbours.sfr.words"),
    ],
)
def test_an_old_name_gives_the_very_same_module(old, new):
    module = importlib.import_module(old)
    assert module is importlib.import_module(new)
    assert module.__name__ == module.__spec__.name == new


def test_the_usual_ways_to_import_work_in_a_fresh_program():
    program = """
from dsd2010.grube import control
import dsd2010.tools.model.motor as motor
import dsd2010.tools.rig
from dsd2010.grube.told import Told
from dsd2010.buehne.position import *
from dsd2010.grube.neighbours import Neighbours, dtc_port
print(control.__name__, motor.__name__, dsd2010.tools.rig.__name__, Told.__name__, Position.__name__)
"""
    assert python("-c", program).split()[-2:] == ["BridgeRegisters", "Position"]


@pytest.mark.parametrize("name", ["dsd2010.grube.nothing", "dsd2010.tools.sfr.nothing"])
def test_a_module_that_never_was_is_not_found(name):
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module(name)


def test_a_patch_by_the_old_name_reaches_the_code(monkeypatch):
    from dsd2010.tools.dev.campaign import Outcome

    assert not Outcome("any", offsets=[1.0]).is_good
    monkeypatch.setattr("dsd2010.tools.campaign.LIMIT_DEGREES", 2.0)
    assert Outcome("any", offsets=[1.0]).is_good


def test_a_pickle_with_old_names_loads():
    from dsd2010.grube.link.bridge_registers import BridgeRegisters

    assert pickle.loads(b"cdsd2010.grube.told\nTold\n.") is BridgeRegisters


@pytest.mark.parametrize("name", ["campaign", "soak"])
def test_python_m_takes_an_old_name(name):
    assert "--seed" in python("-m", f"dsd2010.tools.{name}", "--help")


@pytest.fixture
def own_table(tmp_path):
    """A package with the real hook, and with a table and a module of the test's own."""
    package = tmp_path / "dsd2010"
    (package / "tools").mkdir(parents=True)
    for name in ("__init__.py", "tools/__init__.py", "tools/moved_hook.py"):
        shutil.copy(ROOT / "dsd2010" / name, package / name)
    (package / "tools/moved.py").write_text("""
MODULES = {"old": "new"}
NAMES = {"old.Was": "new.Is"}
MEMBERS = {"old.Was.hurry": "poll", "old.Was.size": "part.length"}
""")
    (package / "new.py").write_text("""
import multiprocessing, types
class Is:
    def __init__(self): self.part = types.SimpleNamespace(length=1)
    def poll(self): return "polled"
if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(pool.apply_async(Is().poll).get(60))
""")
    return tmp_path


def test_python_m_with_an_old_name_can_start_fresh_worker_processes(own_table):
    """As on Windows and macOS, where each worker imports the program again by the name it was given."""
    assert python("-m", "dsd2010.old", folder=own_table).split() == ["polled"]


def test_a_renamed_member_stands_for_the_new_one(own_table):
    program = """
from dsd2010.old import Was
class Own(Was):
    def poll(self): return "own"
one = Was()
one.size += 1
print(one.hurry(), Was.hurry(one), Own().hurry(), one.part.length)
"""
    assert python("-c", program, folder=own_table).split() == ["polled", "polled", "own", "2"]


def test_the_hook_loads_nothing_else_of_the_project():
    loaded = python("-c", "import sys, dsd2010; print(*(name for name in sys.modules if 'dsd2010.' in name))")
    assert sorted(loaded.split()) == ["dsd2010.tools", "dsd2010.tools.moved", "dsd2010.tools.moved_hook"]


def test_no_tool_goes_on_a_board(built):
    assert [name for name in built("om32") if "tools" in name] == []
