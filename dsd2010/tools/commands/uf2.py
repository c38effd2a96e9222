"""Make one drag-and-drop file for each board, with MicroPython and the firmware."""

import argparse
from pathlib import Path

from dsd2010.tools.errors import UserError
from dsd2010.tools.flash.bootsel import DRIVE_NAME
from dsd2010.tools.flash.build import BOARDS, build_board
from dsd2010.tools.flash.image import OVERRIDE, get_image
from dsd2010.tools.flash.uf2.combine import combine

_ADVICE = f"""
Hold BOOTSEL while you plug a Pico in, and copy its file onto the drive {DRIVE_NAME}.
That ERASES every file on the Pico, with its settings, calibration and the bridge's position.
`make flash` keeps them. To carry them over, in an empty folder for each board:
  before:  mpremote cp -r :settings .
  after:   mpremote rm -r :settings      (it may say that there is none)
           mpremote cp -r settings : + reset"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("boards", nargs="*", metavar="BOARD", help=f"{', '.join(BOARDS)}; all by default")
    parser.add_argument("--out", type=Path, default=Path("build"), metavar="DIR", help="gets BOARD.uf2")


def run(arguments: argparse.Namespace) -> None:
    builds = {board: build_board(board) for board in arguments.boards or BOARDS}
    image = get_image()
    for board, files in builds.items():
        try:
            uf2 = combine(image.read_bytes(), files)
        except ValueError as error:
            raise UserError(
                f"{image} cannot be used: {error}. Name a plain MicroPython image for your board in "
                f"{OVERRIDE}, or unset that."
            ) from error
        path = arguments.out / f"{board}.uf2"
        try:
            arguments.out.mkdir(parents=True, exist_ok=True)
            path.write_bytes(uf2)
        except OSError as error:
            raise UserError(f"Cannot write {path}: {error.strerror}. Choose another --out.") from error
        print(f"{path}: {image.name} and {len(files)} files, {len(uf2)} bytes")
    print(_ADVICE)
