"""The kinds of setting: how each lies in a board's cells, and which values it takes."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from dsd2010.core import bridge_cells, pit_cells
from dsd2010.core.cell_table import UNUSED
from dsd2010.tools.client.cell_text import whole_number
from dsd2010.tools.errors import UserError

Value = bool | int | str | list[int]
Cells = Mapping[int, int]  # of one board, by address

TABLES = {"pit": pit_cells.TABLE, "bridge": bridge_cells.TABLE}
DEFAULTS = {board: dict(enumerate(table.defaults)) for board, table in TABLES.items()}

_TRUTHS = {
    "on": True,
    "true": True,
    "yes": True,
    "1": True,
    "off": False,
    "false": False,
    "no": False,
    "0": False,
}


@dataclass(frozen=True, kw_only=True)
class Setting(ABC):
    kind: ClassVar[str]
    board: str  # pit or bridge
    key: str
    addresses: tuple[int, ...]
    group: str
    title: str
    meaning: str = ""
    is_read_only: bool = False
    is_alias: bool = False  # other settings show the same cells in more detail

    @property
    def name(self) -> str:
        return f"{self.board}.{self.key}"

    @property
    def default(self) -> Value:
        return self.decode(DEFAULTS[self.board])

    @property
    @abstractmethod
    def allowed(self) -> str:
        """Its range, in words."""

    @abstractmethod
    def decode(self, cells: Cells) -> Value: ...

    @abstractmethod
    def encode(self, value: Any, cells: Cells) -> dict[int, int]:
        """The cells for a value that `parse` gave. Bits of other settings stay as in `cells`."""

    @abstractmethod
    def understood(self, given: object) -> Value | None:
        """None for what it does not take."""

    def parse(self, given: object) -> Value:
        """From a value, or from text as users type it."""
        if self.is_read_only:
            raise UserError(f"{self.name} can only be read.")
        value = self.understood(given)
        if value is None:
            shown = str(given).lower() if isinstance(given, bool) else repr(given)
            raise UserError(f"{self.name} takes {self.allowed}, not {shown}.")
        return value

    def text(self, value: Any) -> str:
        return str(value)

    def describe(self) -> dict[str, Any]:
        """Fit for JSON. Every kind has the same keys."""
        common = ("name", "board", "key", "kind", "group", "title", "meaning", "default", "allowed")
        flags = ("is_read_only", "is_alias")
        special = ("unit", "scale", "low", "high", "has_colour")
        return {key: getattr(self, key, None) for key in common + flags + special} | {
            "choices": list(getattr(self, "choices", ()))
        }


@dataclass(frozen=True, kw_only=True)
class Number(Setting):
    """The value is the cell's own, as in the DSD2010's documentation. Times `scale` it is in `unit`."""

    kind = "number"
    low: int = 0
    high: int = 255
    unit: str = ""
    scale: float = 1
    mask: int = 0xFF
    first: int = 0  # the value for a cell of 0

    @property
    def allowed(self) -> str:
        default = self.decode(DEFAULTS[self.board])
        extra = "" if self.low <= default <= self.high else f", or {default}"
        return f"a whole number from {self.low} to {self.high}{extra}"

    def decode(self, cells: Cells) -> int:
        return (cells[self.addresses[0]] & self.mask) + self.first

    def encode(self, value: int, cells: Cells) -> dict[int, int]:
        return {self.addresses[0]: cells[self.addresses[0]] & ~self.mask | value - self.first}

    def understood(self, given: object) -> int | None:
        value = self._from_text(given) if isinstance(given, str) else integer(given)
        if value is not None and (self.low <= value <= self.high or value == self.default):
            return value
        return None

    def text(self, value: int) -> str:
        return f"{value} ({self.in_units(value)})" if self.unit else str(value)

    def in_units(self, value: int) -> str:
        return (
            f"{value * self.scale:.3g} {self.unit}"
            if self.scale < 1
            else f"{value * self.scale:g} {self.unit}"
        )

    def _from_text(self, text: str) -> int | None:
        found = re.fullmatch(rf"\s*(\d{{1,5}}(?:[.,]\d+)?)\s*{re.escape(self.unit)}\s*", text, re.IGNORECASE)
        if self.unit and found:
            return round(float(found[1].replace(",", ".")) / self.scale)
        return whole_number(text)


@dataclass(frozen=True, kw_only=True)
class Switch(Setting):
    """A bit of a cell; or a whole cell, which departs from the original only at `special`."""

    kind = "switch"
    bit: int = 0
    special: int = pit_cells.ON

    @property
    def allowed(self) -> str:
        return "true or false (on or off)"

    def decode(self, cells: Cells) -> bool:
        cell = cells[self.addresses[0]]
        return bool(cell & self.bit) if self.bit else (cell == self.special) == bool(self.special)

    def encode(self, value: bool, cells: Cells) -> dict[int, int]:
        address = self.addresses[0]
        if self.bit:
            return {address: cells[address] & ~self.bit | (self.bit if value else 0)}
        return {address: self.special if value == bool(self.special) else UNUSED}

    def understood(self, given: object) -> bool | None:
        return _TRUTHS.get(str(given).strip().lower())

    def text(self, value: bool) -> str:
        return "on" if value else "off"


@dataclass(frozen=True, kw_only=True)
class Choice(Setting):
    """Bits that match no choice count as the first."""

    kind = "choice"
    choices: Mapping[str, int] = field(hash=False)
    mask: int = 0xFF

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(f'"{choice}"' for choice in self.choices)

    def decode(self, cells: Cells) -> str:
        bits = cells[self.addresses[0]] & self.mask
        return next((choice for choice, own in self.choices.items() if own == bits), next(iter(self.choices)))

    def encode(self, value: str, cells: Cells) -> dict[int, int]:
        return {self.addresses[0]: cells[self.addresses[0]] & ~self.mask | self.choices[value]}

    def understood(self, given: object) -> str | None:
        word = str(given).strip().lower()
        return word if word in self.choices else None


@dataclass(frozen=True, kw_only=True)
class Positions(Setting):
    """A bit for each position: bit 0 of the first cell is position 1."""

    kind = "positions"
    low: int = 1
    high: int = 48

    @property
    def allowed(self) -> str:
        return f'positions from {self.low} to {self.high}, such as "1-6, 25"'

    def decode(self, cells: Cells) -> list[int]:
        bits = int.from_bytes(bytes(cells[address] for address in self.addresses), "little")
        return [index + 1 for index in range(self.high) if bits >> index & 1]

    def encode(self, value: Sequence[int], cells: Cells) -> dict[int, int]:
        bits = sum(1 << position - 1 for position in value)
        return dict(zip(self.addresses, bits.to_bytes(len(self.addresses), "little"), strict=True))

    def understood(self, given: object) -> list[int] | None:
        text = ",".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
        positions: set[int] = set()
        for part in re.findall(r"[^\s,;]+", re.sub(r"\s*[-–]\s*", "-", text.lower())):
            found = re.fullmatch(r"(\d{1,3})(?:-(\d{1,3}))?", part)
            if found and self.low <= int(found[1]) <= int(found[2] or found[1]) <= self.high:
                positions.update(range(int(found[1]), int(found[2] or found[1]) + 1))
            elif part != "none":
                return None
        return sorted(positions)

    def text(self, value: Sequence[int]) -> str:
        firsts = [position for position in value if position - 1 not in value]
        lasts = [position for position in value if position + 1 not in value]
        runs = (f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))
        return ", ".join(runs) or "none"


def integer(given: object) -> int | None:
    """True is no number here, but 5.0 is."""
    if isinstance(given, float) and given.is_integer():
        return int(given)
    if isinstance(given, str):
        return whole_number(given)
    return given if type(given) is int else None
