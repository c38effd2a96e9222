"""Show or change a board's settings cells."""

import argparse

from dsd2010.core import pit_cells
from dsd2010.tools.client import connect
from dsd2010.tools.client.cell_text import TABLES, name_of, parse_address, parse_value, setting_at
from dsd2010.tools.commands.common.options import add_port_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    parser.add_argument("board", choices=TABLES)
    parser.add_argument(
        "cells", nargs="*", metavar="CELL[=VALUE]", help="a name or an address; all named cells by default"
    )


def run(arguments: argparse.Namespace) -> None:
    table = TABLES[arguments.board]
    jobs: list[tuple[int, int | None]] = []
    for text in arguments.cells or [setting.name for setting in table.settings]:
        name, is_write, value_text = text.partition("=")
        address = parse_address(table, name)
        jobs.append((address, parse_value(table, address, value_text) if is_write else None))
    of_pit = table is pit_cells.TABLE
    with connect(arguments.port) as client:
        for address, value in jobs:
            if value is None:
                value = client.read_cells([address], of_pit=of_pit)[address]
            else:
                client.write_cells({address: value}, of_pit=of_pit)
            setting = setting_at(table, address)
            meaning = setting.meaning if setting else ""
            print(f"{name_of(table, address):<12}{value:>3}  0x{value:02X}  {meaning}")
