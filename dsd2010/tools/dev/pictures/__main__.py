"""python -m dsd2010.tools.dev.pictures TRACES PICTURES: from one folder of .sr files to one of SVGs."""

import importlib
import sys
from pathlib import Path

from dsd2010.tools.dev.pictures import excerpts
from dsd2010.tools.dev.pictures.sheet import Sheet
from dsd2010.tools.flash.build import BOARDS
from dsd2010.tools.trace.files import load_session

_ENGLISH = {"buehne": "bridge", "grube": "pit"}


def draw_circuits(folder: Path) -> None:
    for board in BOARDS:
        pins = importlib.import_module(f"dsd2010.{board}.pins")
        drawings = importlib.import_module(f"{__package__}.{_ENGLISH.get(board, board)}_circuits")
        for name, (title, draw) in drawings.CIRCUITS.items():
            sheet = Sheet(title, pins)
            draw(sheet)
            (folder / f"{name}.svg").write_text(sheet.svg(), encoding="utf-8")


def draw_waveforms(traces: Path, folder: Path) -> None:
    loaded = {name: load_session(traces / f"{name}.sr") for name in ("move", "motorola")}
    for name, diagram in excerpts.diagrams(loaded).items():
        (folder / f"wave-{name}.svg").write_text(diagram.svg(), encoding="utf-8")


if __name__ == "__main__":
    trace_folder, picture_folder = map(Path, sys.argv[1:])
    draw_circuits(picture_folder)
    draw_waveforms(trace_folder, picture_folder)
