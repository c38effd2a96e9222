"""Show the last accessory address that the pit heard on the rail, or set the turntable's base address."""

import argparse

from dsd2010.core import pit_cells
from dsd2010.core.address_slots import MOTOROLA_HALF
from dsd2010.tools.client import Client, connect
from dsd2010.tools.commands.common.options import add_port_argument
from dsd2010.tools.errors import UserError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port_argument(parser)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("base", nargs="?", type=int, metavar="BASE", help="the first of 16 addresses")
    choice.add_argument(
        "--learn", action="store_true", help="take it from the next key pressed on the station"
    )


def run(arguments: argparse.Namespace) -> None:
    base = arguments.base
    if base is not None and not pit_cells.fits(base, 0):
        highest = pit_cells.LAST_ADDRESSES[0] - pit_cells.ADDRESS_COUNT + 1
        raise UserError(f"The base address must be from 1 to {highest}, not {base}.")
    with connect(arguments.port) as client:
        if base is not None:
            client.write_cells(dict(pit_cells.base_cells(base)), of_pit=True)
            print(f"The turntable has the addresses {base} to {base + pit_cells.ADDRESS_COUNT - 1}.")
            if not pit_cells.fits(base, MOTOROLA_HALF):
                print("Motorola does not reach that far, and keeps the addresses that it had.")
        elif arguments.learn:
            _learn(client)
            print(f"The base address is now that of {_last_heard(client)}.")
        else:
            print(f"Last heard: {_last_heard(client)}")


def _learn(client: Client) -> None:
    client.write_cells({pit_cells.LEARN: pit_cells.ON}, of_pit=True)
    print("Press a key of the first address on the command station ...", flush=True)
    try:
        while client.read_cells([pit_cells.LEARN], of_pit=True)[pit_cells.LEARN] == pit_cells.ON:
            client.run(0.2)
    except KeyboardInterrupt:
        client.write_cells({pit_cells.LEARN: pit_cells.TABLE.defaults[pit_cells.LEARN]}, of_pit=True)
        raise


def _last_heard(client: Client) -> str:
    if heard := client.last_heard():
        return f"{heard['address']} {heard['colour']}, {heard['protocol']}"
    return "no accessory command. Check the rail's wiring, and DIP 2"
