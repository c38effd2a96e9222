"""The pit's address slots as numbers and colours."""

import re
from dataclasses import dataclass

from dsd2010.core import accessory, dcc, motorola, pit_cells
from dsd2010.core.address_slots import FUNCTION_SLOTS, MOTOROLA_HALF, slot_cells
from dsd2010.core.cell_table import UNUSED
from dsd2010.tools.settings.kinds import Cells, Setting, integer

NONE = "none"


def cells_of(slot: int, half: int) -> tuple[int, ...]:
    return tuple(address for address, _ in slot_cells(slot, accessory.command(1, 0), half))


@dataclass(frozen=True, kw_only=True)
class Address(Setting):
    """A function has both keys of its address: 225. A track has one: "229 red". Either may be "none"."""

    kind = "address"
    slot: int
    half: int
    low: int = 1

    @property
    def high(self) -> int:
        return pit_cells.LAST_ADDRESSES[self.half == MOTOROLA_HALF]

    @property
    def has_colour(self) -> bool:
        return self.slot not in FUNCTION_SLOTS

    @property
    def allowed(self) -> str:
        colour = ' with its colour, such as "229 red"' if self.has_colour else ""
        return f'an address from {self.low} to {self.high}{colour}, or "{NONE}"'

    def decode(self, cells: Cells) -> int | str:
        held = [cells[address] for address in self.addresses]
        if self.half == MOTOROLA_HALF:
            command = motorola.command_of(int.from_bytes(bytes(held)))
        else:
            command = dcc.command_of(0x80 | held[2] >> 2, 0x80 | held[1] >> 1)
        number = accessory.address_of(command)
        if not self.low <= number <= self.high:
            return NONE
        value = f"{number} {'green' if command & accessory.GREEN else 'red'}" if self.has_colour else number
        return value if list(self.encode(value, cells).values()) == held else NONE

    def encode(self, value: int | str, cells: Cells) -> dict[int, int]:
        if value == NONE:
            return dict.fromkeys(self.addresses, UNUSED)
        number, _, colour = str(value).partition(" ")
        command = accessory.command(int(number), accessory.GREEN if colour == "green" else 0)
        return dict(slot_cells(self.slot, command, self.half))

    def understood(self, given: object) -> int | str | None:
        text = str(given).strip().lower()
        if text == NONE:
            return NONE
        found = re.fullmatch(r"(\d{1,5})\s*(red|green|r|g)?", text)
        if not found or bool(found[2]) != self.has_colour or not self.low <= int(found[1]) <= self.high:
            return None
        if not self.has_colour:
            return int(found[1])
        return f"{int(found[1])} {'red' if found[2].startswith('r') else 'green'}"


@dataclass(frozen=True, kw_only=True)
class BaseAddress(Setting):
    """The first of the usual 16 addresses in a row; "none" if the DCC slots are not in such a row."""

    kind = "address"
    low: int = 1
    high: int = pit_cells.LAST_ADDRESSES[0] - pit_cells.ADDRESS_COUNT + 1
    has_colour: bool = False
    first_slot: Address

    @property
    def allowed(self) -> str:
        return f"an address from {self.low} to {self.high}"

    def decode(self, cells: Cells) -> int | str:
        base = self.understood(self.first_slot.decode(cells))
        if base and all(cells[address] == value for address, value in pit_cells.address_cells(base)):
            return base
        return NONE

    def encode(self, value: int, cells: Cells) -> dict[int, int]:
        return dict(pit_cells.base_cells(value))

    def understood(self, given: object) -> int | None:
        base = integer(given)
        return base if base is not None and self.low <= base <= self.high else None
