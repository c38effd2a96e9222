"""Settings files that are damaged, or come from a newer release."""

import random
import struct
from binascii import crc32

from dsd2010.core import bridge_cells, pit_cells
from dsd2010.core.registers import RIGHT
from dsd2010.tools.dev.soak import cells
from dsd2010.tools.dev.soak.mutation import mutated
from dsd2010.tools.dev.soak.table import BRIDGE, PIT, SoakTable, quick_flashes
from dsd2010.tools.dev.soak.verdict import Figures, expect

# From the format in docs/settings.md
_VERSION = slice(4, 6)
_GENERATION = slice(6, 10)
_DAMAGED, _NEWER = 1, 2  # in cell STORE


def sealed(record: bytes) -> bytes:
    return record + struct.pack("<I", crc32(record))


def run(chance: random.Random, files: int) -> Figures:
    figures = Figures()
    for _ in range(files):
        board = chance.choice((PIT, BRIDGE))
        table = SoakTable(chance, quick_flashes(is_fast=True))
        address = chance.choice(cells.HARMLESS[board])
        older_value, latest_value = chance.sample(range(4, 0x80), 2)
        table.catch_up()
        for value in (0, older_value, latest_value):
            table.send_serial(cells.write_commands(board, {address: value}))
            table.run(0.3)
        table.cut_power(board)
        flash = table.processors[board].flash
        older, latest = sorted(
            (f"{board}.0", f"{board}.1"),
            key=lambda name: int.from_bytes(flash.read(name)[_GENERATION], "little"),
        )
        name = chance.choice((older, latest, latest))
        is_newer = chance.random() < 0.25
        spoilt = (
            _from_newer_release(flash.read(name), chance) if is_newer else mutated(flash.read(name), chance)
        )
        flash.write(name, spoilt)
        table.power_up(board)
        table.catch_up()

        state = table.remote.read_cell(
            pit_cells.STORE if board == PIT else bridge_cells.STORE, of_pit=board == PIT
        )
        expect(state == (_NEWER if is_newer else _DAMAGED), f"{name} went unreported: {spoilt.hex()}")
        found = table.remote.read_cell(address, of_pit=board == PIT)
        expect(
            found == (older_value if name == latest else latest_value),
            f"the good file beside {name} is unused",
        )
        if board == BRIDGE:
            table.remote.start(2, RIGHT)
            expect(
                table.is_lost, "the position is trusted, although the file that is lost may hold a later one"
            )
        table.send_serial(cells.write_commands(board, {address: 0x80}))
        table.run(0.4)
        table.shut_down()
        expect(not table.starts, "the motor started")
        if is_newer:
            expect(flash.read(name) == spoilt, f"{name}, of a newer format, was overwritten")
        else:
            expect(cells.settings_in(flash, board)[address] == 0x80, "the damaged file was not replaced")
        figures.add("damaged files", not is_newer)
        figures.add("of a newer format", is_newer)
    return figures


def _from_newer_release(data: bytes, chance: random.Random) -> bytes:
    record = bytearray(data[: _GENERATION.stop] + chance.randbytes(chance.randrange(600)))
    record[_VERSION] = chance.choice((0x100, 0xFFFF, chance.randrange(0x10, 0x100))).to_bytes(2, "little")
    return sealed(bytes(record))
