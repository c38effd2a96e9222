"""Builds the files that go on a board: its `main.py`, and every module that it imports as `.mpy`."""

import ast
import functools
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import mpy_cross

from dsd2010.tools.errors import UserError
from dsd2010.tools.flash.linker.link import LINKED, link
from dsd2010.tools.flash.linker.modules import ROOT_PACKAGE as ROOT_PACKAGE
from dsd2010.tools.flash.linker.modules import SOURCE as SOURCE

BOARDS = tuple(sorted(main.parent.name for main in SOURCE.glob("*/main.py")))


def build_board(board: str) -> dict[str, bytes]:
    """The board's files, by their path on it."""
    if board not in BOARDS:
        raise UserError(f"There is no board called {board!r}. Choose one of: {', '.join(BOARDS)}.")
    main = SOURCE / board / "main.py"
    files = {"main.py": main.read_bytes()}
    for source in sorted(_needed_by(main)):
        path = Path(ROOT_PACKAGE) / source.relative_to(SOURCE)
        files[path.with_suffix(".mpy").as_posix()] = _compile(source.read_bytes(), path.as_posix())
    for module, text in link(main, SOURCE).items():
        path = Path(*module.split("."))
        # With all its adapters on, the pit has no heap to spare for their line numbers.
        options = () if module == LINKED else ("-O3",)
        files[f"{path.as_posix()}.mpy"] = _compile(text.encode(), f"{path.as_posix()}.py", *options)
    return files


def write_tree(files: dict[str, bytes], folder: Path) -> None:
    """Replace an earlier build in `folder`, but nothing else."""
    strangers = sorted({entry.name for entry in folder.glob("*")} - {"main.py", ROOT_PACKAGE})
    if strangers:
        raise UserError(
            f"{folder} holds {strangers[0]}, which no build put there. Move it, or choose another --out."
        )
    shutil.rmtree(folder / ROOT_PACKAGE, ignore_errors=True)
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def imported_names(source: Path) -> set[str]:
    """Every dotted name that a file imports; `from a import b` gives both `a` and `a.b`."""
    try:
        tree = ast.parse(source.read_bytes(), source)
    except SyntaxError as error:
        raise UserError(f"{source}, line {error.lineno}: {error.msg}. Correct it and build again.") from error
    names: set[str] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            names.update([module, *(f"{module}.{alias.name}" for alias in node.names)])
    return names


def _needed_by(main: Path) -> set[Path]:
    needed: set[Path] = set()
    unread = [main]
    while unread:
        for name in imported_names(unread.pop()):
            found = _files_behind(name) - needed
            needed |= found
            unread += found
    return needed


def _files_behind(name: str) -> set[Path]:
    root, *parts = name.split(".")
    if root != ROOT_PACKAGE:
        return set()
    packages = {SOURCE.joinpath(*parts[:depth], "__init__.py") for depth in range(len(parts) + 1)}
    return {path for path in {*packages, SOURCE.joinpath(*parts).with_suffix(".py")} if path.is_file()}


@functools.cache
def _compile(text: bytes, name_on_board: str, *options: str) -> bytes:
    with TemporaryDirectory() as folder:
        output = Path(folder) / "module.mpy"
        source = output.with_suffix(".py")
        source.write_bytes(text)
        arguments = ["-march=armv6m", *options, "-s", name_on_board, "-o", str(output), str(source)]
        compiler = mpy_cross.run(*arguments, stderr=subprocess.PIPE, text=True)
        complaint = compiler.communicate()[1]
        if compiler.returncode:
            raise UserError(f"mpy-cross cannot compile {name_on_board}:\n{complaint.strip()}")
        return output.read_bytes()
