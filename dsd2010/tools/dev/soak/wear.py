"""Erases of each flash block under real littlefs, for what the firmware writes in a day's moves."""

import random

from dsd2010.buehne.position.position import NOTE_COUNT
from dsd2010.core import pc_commands
from dsd2010.core.counters import Counters
from dsd2010.core.registers import F_FLASH, F_LIGHT_ON, LEFT, RIGHT
from dsd2010.core.store import Store
from dsd2010.tools.dev.soak import cells
from dsd2010.tools.dev.soak.flash_chip import FlashChip
from dsd2010.tools.dev.soak.table import BRIDGE, PIT, TABLES, SoakTable, quick_flashes
from dsd2010.tools.dev.soak.verdict import Figures, expect

MOVES_A_DAY = 500
LIFE_MOVES = round(20 * 365.25 * MOVES_A_DAY)
RATED_ERASES = 100_000  # of the Pico's W25Q16JV
FEWEST_MOVES = 40_000  # littlefs leaves a block after 100 erases, so a shorter run overstates the wear

_NAMES = {PIT: "pit", BRIDGE: "bridge"}


def writes_of_a_move(chance: random.Random) -> dict[str, int]:
    """The worst move: it changes direction and polarity, and both lights go on before it and off after."""
    table = SoakTable(chance, quick_flashes(is_fast=True))
    table.catch_up()
    most = dict.fromkeys(table.processors, 0)
    for direction in (LEFT, RIGHT):  # between positions 1 and 48, where the relay switches
        before = {board: processor.writes for board, processor in table.processors.items()}
        for is_on in (True, False):
            for kind, flag in ((pc_commands.SET_FLAGS_01, F_LIGHT_ON), (pc_commands.SET_FLAGS_03, F_FLASH)):
                table.send_serial(pc_commands.encode(kind, flag if is_on else 0, flag))
                table.run(0.5)
            if is_on:
                target = table.ahead(direction)
                table.remote.set_direction(direction)
                table.run(0.5)
                table.remote.start(target, direction)
                table.finish_move()
                table.run(0.5)
                table.expect_arrival(target)
        for board, processor in table.processors.items():
            most[board] = max(most[board], processor.writes - before[board])
    return most


def erases_in_life(board: str, saves_a_move: int, moves: int, chance: random.Random) -> tuple[int, int]:
    """For the most worn block and for all together, if wear went on just as in these moves."""
    chip = FlashChip(board)
    saved = {}
    for first in range(0, moves, MOVES_A_DAY):
        chip.restart()
        store = Store(chip, TABLES[board], Counters(), NOTE_COUNT if board == BRIDGE else 0)
        address = cells.HARMLESS[board][0]
        for _ in range(min(MOVES_A_DAY, moves - first) * saves_a_move):
            saved[address] = (store.cells[address] + chance.randrange(1, 256)) % 256
            store.write(address, saved[address])
            expect(store.save(), f"{board} could not save")
    expect(saved.items() <= cells.settings_in(chip, board).items(), f"{board} lost its last save")
    chip.check_program()
    erases = chip.flash.erases
    return max(erases.values()) * LIFE_MOVES // moves, erases.total() * LIFE_MOVES // moves


def run(chance: random.Random, moves: int) -> Figures:
    figures = Figures()
    moves = max(moves, FEWEST_MOVES)
    figures.add("moves", moves)
    for board, saves in writes_of_a_move(chance).items():
        worst, total = erases_in_life(board, saves, moves, chance)
        figures.peak(f"saves a move on the {_NAMES[board]}", saves)
        figures.peak(f"erases in 20 years on the {_NAMES[board]}", total)
        figures.peak(f"of them in one block of the {_NAMES[board]}", worst)
        expect(worst < RATED_ERASES, f"a block of {board} would be erased {worst} times in 20 years")
    return figures
