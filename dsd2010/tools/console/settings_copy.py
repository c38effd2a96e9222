"""The console's copy of both boards' settings. It is read a few cells at a time, between other jobs."""

import time
from collections.abc import Iterable, Mapping

from dsd2010.core import pit_cells
from dsd2010.core.cell_table import UNUSED
from dsd2010.tools.client import Client, LinkError
from dsd2010.tools.client.state import heard_from
from dsd2010.tools.console.pages import Message
from dsd2010.tools.settings import CATALOGUE, Value, parse_settings, wording, write_settings
from dsd2010.tools.settings.access import Image, addresses_of
from dsd2010.tools.settings.readings import Trouble, troubles

_Cell = tuple[str, int]

_AT_A_TIME = 10
_INTERLOCK_EVERY_S = 0.5
_HEALTH_EVERY_S = 30.0


def _cells_of(names: Iterable[str]) -> list[_Cell]:
    boards = addresses_of(CATALOGUE[name] for name in names)
    return [(board, address) for board, addresses in boards.items() for address in addresses]


def _group(*groups: str) -> list[str]:
    return [name for name, setting in CATALOGUE.items() if setting.group in groups]


# The drawing and the plots need these, so they come first.
_URGENT = _cells_of(["pit.TRACKS", "pit.SFR", "pit.DBG", "pit.DBG2", *_group("Sensor", "Load control")])
_ALL = list(dict.fromkeys([*_URGENT, *reversed(_cells_of(CATALOGUE))]))
_CHANGING = _cells_of(["pit.LEARN", *_group(wording.KEPT, wording.READINGS)])
_HEALTH = _cells_of(["pit.RESTART", "pit.STORE", "bridge.RESTART", "bridge.STORE"])


class SettingsCopy:
    def __init__(self) -> None:
        self.image: Image = {"pit": {}, "bridge": {}}
        self.has_changed = True  # cleared by whoever shows it
        self._due: dict[_Cell, None] = {}  # a set that keeps its order
        self._is_reading_all = False
        self._interlock_at = 0.0
        self._health_read_for: object = None

    @property
    def share_read(self) -> float | None:
        return 1 - len(self._due) / len(_ALL) if self._is_reading_all else None

    @property
    def sfr_state(self) -> int:
        return self.image["pit"].get(pit_cells.SFR_STATE, UNUSED)

    def troubles(self) -> list[Trouble]:
        return [each for board, cells in self.image.items() for each in troubles(board, cells).values()]

    def read_all(self) -> None:
        self._due = dict.fromkeys(_ALL)
        self._is_reading_all = True

    def read_changing(self) -> None:
        """Only while somebody looks: each question to the bridge flashes the pit's yellow LED."""
        self._due |= dict.fromkeys(_CHANGING)

    def read_some(self, client: Client) -> bool:
        """False if there is nothing to read now."""
        self._watch_health(client)
        has_interlock = self.image["pit"].get(pit_cells.SFR, 0) not in (0, UNUSED) or self.sfr_state != UNUSED
        if has_interlock and time.monotonic() > self._interlock_at:
            self._interlock_at = time.monotonic() + _INTERLOCK_EVERY_S
            self._due = {("pit", pit_cells.SFR_STATE): None} | self._due
        within_reach = [cell for cell in self._due if cell[0] == "pit" or not client.status.is_bridge_silent]
        self._is_reading_all &= bool(within_reach)
        if not within_reach:
            return False
        board = within_reach[0][0]
        addresses = [address for own, address in within_reach[:_AT_A_TIME] if own == board]
        try:
            found = client.read_cells(addresses, of_pit=board == "pit")
        except LinkError:
            if board == "pit":
                raise
            self._due = dict.fromkeys(sorted(self._due, key=lambda cell: cell[0] != "pit"))
        else:
            self._take(board, found)
        return True

    def write(self, client: Client, values: Mapping[str, object]) -> list[str]:
        """Returns what the user should be told."""
        cells = _cells_of(parse_settings(values))
        self._due = dict.fromkeys(cells + _HEALTH) | self._due  # in case that it fails half-way
        notes = write_settings(client, values)
        for board, answers in (("pit", client.status.pit_cells), ("bridge", client.status.bridge_cells)):
            self._take(board, {at: answers[at] for own, at in cells if own == board and at in answers})
        return notes

    def value(self, name: str) -> Value | None:
        setting = CATALOGUE[name]
        cells = self.image[setting.board]
        return setting.decode(cells) if cells.keys() >= set(setting.addresses) else None

    def view(self) -> Message:
        values = {name: value for name in CATALOGUE if (value := self.value(name)) is not None}
        pit = self.image["pit"]
        heard = pit.get(pit_cells.HEARD_HIGH, UNUSED) << 8 | pit.get(pit_cells.HEARD_LOW, UNUSED)
        if "pit.TRACKS" in values:
            values["pit.TRACKS"] = CATALOGUE["pit.TRACKS"].text(values["pit.TRACKS"])
        return {"values": values, "heard": heard_from(heard)}

    def _watch_health(self, client: Client) -> None:
        """A restart or a failed save mostly comes with an error or the end of a move, but need not."""
        status = client.status
        facts = (
            status.is_busy,
            status.is_bridge_silent,
            status.errors_02,
            time.monotonic() // _HEALTH_EVERY_S,
        )
        if facts != self._health_read_for and not status.is_busy:
            self._due = dict.fromkeys(_HEALTH) | self._due
        self._health_read_for = facts

    def _take(self, board: str, found: Mapping[int, int]) -> None:
        cells = self.image[board]
        was_learning = self.value("pit.LEARN")
        self.has_changed |= any(cells.get(address) != value for address, value in found.items())
        cells |= found
        for address in found:
            self._due.pop((board, address), None)
        if was_learning and not self.value("pit.LEARN"):
            self.read_all()
