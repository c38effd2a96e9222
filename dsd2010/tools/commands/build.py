"""Compile the files that go on each board."""

import argparse
from pathlib import Path

from dsd2010.tools.errors import UserError
from dsd2010.tools.flash.build import BOARDS, build_board, write_tree


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("boards", nargs="*", metavar="BOARD", help=f"{', '.join(BOARDS)}; all by default")
    parser.add_argument(
        "--out", type=Path, default=Path("build"), metavar="DIR", help="gets a folder for each board"
    )


def run(arguments: argparse.Namespace) -> None:
    for board in arguments.boards or BOARDS:
        files = build_board(board)
        folder = arguments.out / board
        try:
            write_tree(files, folder)
        except OSError as error:
            raise UserError(f"Cannot write to {folder}: {error.strerror}. Choose another --out.") from error
        print(f"{folder}: {len(files)} files, {sum(map(len, files.values()))} bytes")
