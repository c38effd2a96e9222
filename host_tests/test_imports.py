"""Imports point one way: tools, then a board's logic, then core."""

import ast
import graphlib
import itertools
from collections import defaultdict
from pathlib import Path

import pytest

from dsd2010.tools.flash.build import BOARDS, imported_names

ROOT = Path(__file__).resolve().parents[1]
FIRMWARE = ROOT / "dsd2010"
TOOLS = FIRMWARE / "tools"
HARDWARE = {"machine", "rp2", "_rp2", "uctypes", "_thread"}
CLOCKS = {"time", "utime", "asyncio"}


def sources(folder):
    found = sorted(folder.rglob("*.py"))
    assert found
    return found


def hardware_of(board):
    return [FIRMWARE / board / "main.py", *sources(FIRMWARE / board / "hardware")]


def logic_of(board):
    return [each for each in sources(FIRMWARE / board) if each not in hardware_of(board)]


def strangers(files, packages, forbidden=()):
    """What these files import of the project beyond `packages`, and of the `forbidden` modules."""
    found = []
    for source in files:
        for name in sorted(imported_names(source)):
            root, package, *_ = [*name.split("."), None]
            is_foreign = root == "dsd2010" and package not in (None, "__version__", *packages)
            if is_foreign or root in forbidden:
                found.append(f"{source.relative_to(ROOT)}: {name}")
    return found


def circles(root):
    """For each package that has a circle among its files and folders, the imports that close one.

    A package's `__init__.py` counts as one of its files. Imports inside functions count too.
    """
    modules = {source: source.relative_to(root.parent).with_suffix("").parts for source in sources(root)}
    by_name = {".".join(parts).removesuffix(".__init__"): parts for parts in modules.values()}
    packages = defaultdict(lambda: defaultdict(dict))  # package, importing child, imported child: the import
    for source, own in modules.items():
        for name in sorted(modules_imported(source, by_name)):
            other = by_name[name]
            if other != own:
                depth = next(depth for depth, part in enumerate(own) if part != other[depth])
                packages[own[:depth]][own[depth]][other[depth]] = f"{'.'.join(own)} imports {name}"
    found = []
    for children in packages.values():
        try:
            graphlib.TopologicalSorter(children).prepare()
        except graphlib.CycleError as error:
            found.append([children[second][first] for first, second in itertools.pairwise(error.args[1])])
    return found


def modules_imported(source, known):
    """`from a import b` uses the module `a.b` if there is one, and otherwise `a`."""
    names = set()
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            inner = [f"{node.module}.{alias.name}" for alias in node.names]
            names.update(name if name in known else node.module for name in inner)
    return names & known.keys()


def test_core_imports_only_core_and_no_hardware():
    assert strangers(sources(FIRMWARE / "core"), ["core"], HARDWARE) == []


def test_only_the_tick_arithmetic_of_core_imports_time():
    files = [source for source in sources(FIRMWARE / "core") if source.name != "ticks.py"]
    assert strangers(files, ["core"], CLOCKS) == []


def test_drivers_import_no_board_and_no_tool():
    assert strangers(sources(FIRMWARE / "drivers"), ["core", "drivers"]) == []


@pytest.mark.parametrize("board", BOARDS)
def test_the_logic_of_a_board_imports_only_itself_and_core_and_neither_hardware_nor_a_clock(board):
    assert strangers(logic_of(board), ["core", board], HARDWARE | CLOCKS) == []


@pytest.mark.parametrize("board", BOARDS)
def test_main_and_hardware_add_only_the_drivers(board):
    assert strangers(hardware_of(board), ["core", "drivers", board]) == []


def test_tools_import_no_driver_and_no_hardware():
    assert strangers(sources(TOOLS), ["core", "tools", *BOARDS], HARDWARE) == []


def test_all_imports_of_the_project_start_at_its_one_root():
    other_roots = {"", "firmware", "tools", "core", "drivers", "host_tests", *BOARDS}  # "" is a relative one
    everything = ["core", "drivers", "tools", *BOARDS]
    assert strangers(sources(FIRMWARE), everything, other_roots) == []


def test_every_firmware_package_is_under_one_of_these_rules():
    folders = {source.relative_to(FIRMWARE).parts[0] for source in FIRMWARE.glob("*/**/*.py")}
    assert folders == {"core", "drivers", "tools", *BOARDS}


def test_a_forbidden_import_would_be_noticed():
    found = strangers([FIRMWARE / "grube" / "main.py"], ["core", "grube"], HARDWARE)
    assert {"dsd2010/grube/main.py: machine", "dsd2010/grube/main.py: dsd2010.drivers.loop"} <= set(found)


def test_no_package_has_a_circle_among_its_files_and_folders():
    assert list(circles(FIRMWARE)) == []


@pytest.mark.parametrize(
    ("files", "count"),
    [
        ({"a": "import p.b", "b": "import p.c", "c": ""}, 0),
        ({"a": "import p.b", "b": "from p import c", "c": "from p.a import name"}, 1),
        ({"a": "import p.b", "b": "def late():\n    import p.a"}, 1),
        ({"x/a": "import p.y.a", "x/b": "", "y/a": "", "y/b": "from p.x import b"}, 1),
        ({"x/__init__": "from p.x.a import name", "x/a": "", "x/b": "from p.x import a"}, 0),
        ({"x/__init__": "from p.x.a import name", "x/a": "from p.x import other_name"}, 1),
    ],
)
def test_a_circle_would_be_noticed(files, count, tmp_path):
    for name, text in files.items():
        source = tmp_path / "p" / f"{name}.py"
        source.parent.mkdir(parents=True, exist_ok=True)
        source.write_text(text)
    assert len(circles(tmp_path / "p")) == count


def test_tools_has_only_the_command_the_errors_and_the_moved_names_beside_its_packages():
    loose = {source.stem for source in TOOLS.glob("*.py")}
    assert loose == {"__init__", "__main__", "cli", "errors", "moved", "moved_hook"}
