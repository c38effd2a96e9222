"""Every setting of both boards, made from the firmware's cell tables."""

import difflib
import re
from collections.abc import Iterator
from typing import Any

from dsd2010.core import address_slots, bridge_cells, cell_table, pit_cells, registers
from dsd2010.tools.errors import UserError
from dsd2010.tools.settings import wording
from dsd2010.tools.settings.addresses import Address, BaseAddress, cells_of
from dsd2010.tools.settings.kinds import TABLES, Choice, Number, Positions, Setting, Switch

_PLACES = {name: (group, title) for group, titles in wording.GROUPS.items() for name, title in titles.items()}
_HEARD = (pit_cells.HEARD_LOW, pit_cells.HEARD_HIGH)
_FUNCTIONS = ("light", "step", "turn", "direction")
_FIXED = address_slots.FIXED_DIRECTION
_DIRECTIONS = {"as set": 0, "left": _FIXED, "right": _FIXED | address_slots.FIXED_RIGHT}


def build_catalogue() -> dict[str, Setting]:
    """By name, in the order in which they are shown."""
    settings = list(_tracks_and_addresses())
    for board, table in TABLES.items():
        for cell in table.settings:
            settings += _from_cell(board, cell, board == "pit" and cell.address in _HEARD)
        for cell in table.readings:
            settings += _from_cell(board, cell, True)
    groups, names = list(wording.GROUPS), list(_PLACES)
    settings.sort(
        key=lambda each: (groups.index(each.group), names.index(each.name) if each.name in names else -1)
    )
    return {setting.name: setting for setting in settings}


def find_all(name: str) -> list[Setting]:
    """Case does not matter. Without "pit." or "bridge." a name may fit both boards."""
    board, _, key = name.strip().rpartition(".")
    board = board_named(board) or board
    near = [setting for setting in CATALOGUE.values() if board in ("", setting.board)]
    if found := [setting for setting in near if setting.key.upper() == key.upper()]:
        return found
    everything = list(CATALOGUE.values())
    keys = difflib.get_close_matches(key.upper(), {setting.key for setting in everything}, 3)
    keys = [key.upper()] if key.upper() in keys else keys
    guesses = [each.name for close in keys for each in everything if each.key == close]
    guesses = guesses or [each.name for each in everything if key and key.lower() in each.title.lower()][:4]
    hint = f"Did you mean {' or '.join(guesses)}?" if guesses else "`dsd config get` lists them."
    raise UserError(f"There is no setting {name!r}. {hint}")


def find(name: str) -> Setting:
    first, *others = find_all(name)
    if others:
        raise UserError(f"Both boards have {first.key}. Say {first.name} or {others[0].name}.")
    return first


def board_named(word: str) -> str | None:
    """The boards' German names count too."""
    return next((board for board, table in TABLES.items() if word.lower() in (board, table.board)), None)


def is_backed_up(board: str, address: int) -> bool:
    """False for the cells that hold no setting, but the version, a board's note or something that passes."""
    table = TABLES[board]
    passing = (pit_cells.LEARN, pit_cells.SFR_LIMIT, *_HEARD) if board == "pit" else bridge_cells.OVERRIDES
    is_reading = any(reading.address == address for reading in table.readings)
    return not (table.is_version(address) or is_reading or address in passing)


def _from_cell(board: str, cell: cell_table.Setting, is_reading: bool) -> Iterator[Setting]:
    name = f"{board}.{cell.name}"

    def common(key: str, meaning: str) -> dict[str, Any]:
        plain = re.sub(r"^x ", "steps of ", meaning)
        unlisted = (wording.READINGS if is_reading else wording.OTHER, plain[:1].upper() + plain[1:])
        group, title = _PLACES.get(f"{board}.{key}", unlisted)
        place = {"board": board, "key": key, "addresses": (cell.address,)}
        return place | {"group": group, "title": title, "meaning": meaning, "is_read_only": is_reading}

    own = common(cell.name, cell.meaning)
    if name in wording.CHOICES:
        yield Choice(**own, choices=wording.CHOICES[name])
    elif (cell.high, cell.default) == (1, cell_table.UNUSED) and cell.meaning.startswith(("0:", "1:")):
        yield Switch(**own, special=int(cell.meaning[0]))
    else:
        scale, unit = wording.UNITS.get(name) or _unit_in(cell.meaning)
        if is_reading:
            scale, unit = 1, ""  # its 255 is no quantity
        is_alias = name in wording.BITS or (board == "pit" and cell.address in pit_cells.AKT)
        yield Number(**own, low=cell.low, high=cell.high, scale=scale, unit=unit, is_alias=is_alias)
    for key, bit in wording.BITS.get(name, {}).items():
        yield Switch(**common(key, f"bit {bit.bit_length() - 1} of {cell.name}"), bit=bit)


def _unit_in(meaning: str) -> tuple[float, str]:
    if found := re.search(r"\bx ([\d.]+) (ms|µs|mV)", meaning):
        scale, unit = float(found[1]), found[2]
        if scale < 10:
            return scale, unit
        return scale / 1000, {"ms": "s", "µs": "ms", "mV": "V"}[unit]
    return (100 / bridge_cells.FULL_DUTY, "%") if "127ths" in meaning else (1, "")


def _tracks_and_addresses() -> Iterator[Setting]:
    yield Positions(
        board="pit",
        key="TRACKS",
        addresses=pit_cells.AKT,
        group=wording.TRACKS,
        title="Tracks in use",
        meaning="the positions that have a track (AKT1 to AKT6)",
    )
    addresses = list(_addresses())
    yield BaseAddress(
        board="pit",
        key="BASE",
        addresses=tuple(cell for address in addresses for cell in address.addresses),
        group=wording.COMMANDS,
        title="Base address",
        meaning="sets all addresses, 16 in a row; Motorola's only up to 305",
        is_alias=True,
        first_slot=addresses[0],
    )
    yield from addresses
    for number, slot in enumerate(address_slots.TRACK_SLOTS, 1):
        place: dict[str, Any] = {
            "board": "pit",
            "addresses": (slot + address_slots.TRACK_POSITION,),
            "group": wording.TRACK_KEYS,
        }
        yield Number(
            **place,
            key=f"TRACK{number}_POSITION",
            title=f"Track {number}: position",
            low=1,
            high=registers.MAX_POSITIONS,
            mask=registers.POSITION_MASK,
            first=1,
        )
        yield Choice(
            **place,
            key=f"TRACK{number}_DIRECTION",
            title=f"Track {number}: direction",
            choices=_DIRECTIONS,
            mask=_DIRECTIONS["right"],
        )


def _addresses() -> Iterator[Address]:
    titles = [*_FUNCTIONS, *(f"track {n + 1}" for n in range(len(address_slots.TRACK_SLOTS)))]
    slots = address_slots.FUNCTION_SLOTS + address_slots.TRACK_SLOTS
    for prefix, group, half in (
        ("DCC", wording.DCC, 0),
        ("MM", wording.MOTOROLA, address_slots.MOTOROLA_HALF),
    ):
        for title, slot in zip(titles, slots, strict=True):
            yield Address(
                board="pit",
                key=f"{prefix}_{title.upper().replace(' ', '')}",
                addresses=cells_of(slot, half),
                group=group,
                title=title.capitalize(),
                slot=slot,
                half=half,
            )


CATALOGUE = build_catalogue()
