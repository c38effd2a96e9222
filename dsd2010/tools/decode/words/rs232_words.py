"""The PC protocol in plain words."""

from dsd2010.core import bridge_cells, pc_commands, pc_infos, pit_cells
from dsd2010.tools.decode.words import register_words as words


def info_words(info: bytes) -> str:
    identifier, first, second = info
    meanings = {
        pc_infos.SYNC: "sync",
        pc_infos.FLAGS: f"{words.pit_flags(first)}; bridge: {words.bridge_flags(second)}",
        pc_infos.ERRORS: words.errors(second, first),
        pc_infos.LOCATION: f"{words.target(first)}; position {second}",
        pc_infos.ANALOG: f"sensor {first}; motor current {second}",
        pc_infos.PIT_CELL: f"pit {words.cell(pit_cells.TABLE, first)} is {second}",
        pc_infos.BRIDGE_CELL: f"bridge {words.cell(bridge_cells.TABLE, first)} is {second}",
    }
    return f"pit to PC: {meanings[identifier]}"


def command_words(kind: int, first: int, second: int) -> str:
    pit_cell, bridge_cell = words.cell(pit_cells.TABLE, first), words.cell(bridge_cells.TABLE, first)
    meanings = {
        pc_commands.SET_FLAGS_01: _masked(first, second, words.FLAGS_01),
        pc_commands.SET_FLAGS_03: _masked(first, second, words.FLAGS_03),
        pc_commands.SET_TARGET: words.target(first),
        pc_commands.WRITE_PIT_CELL: f"write {second} to pit {pit_cell}",
        pc_commands.READ_PIT_CELL: f"read pit {pit_cell}",
        pc_commands.WRITE_BRIDGE_CELL: f"write {second} to bridge {bridge_cell}",
        pc_commands.READ_BRIDGE_CELL: f"read bridge {bridge_cell}",
        pc_commands.DIRECT_DRIVE: _drive(first, second),
    }
    return f"PC to pit: {meanings[kind]}"


def _masked(flags: int, mask: int, names: dict[int, str]) -> str:
    changes = [f"{name} {'on' if flags & bit else 'off'}" for bit, name in names.items() if mask & bit]
    return ", ".join(changes).replace("left on", "left").replace("left off", "right") or "no change"


def _drive(power: int, options: int) -> str:
    if not options & pc_commands.DIRECT_RUN:
        return "direct drive off"
    direction = "left" if options & pc_commands.DIRECT_LEFT else "right"
    control = ", with load control" if options & pc_commands.DIRECT_LOAD_CONTROL else ""
    return f"direct drive {direction} at power {power}{control}"
