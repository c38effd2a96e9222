"""The boards' live cells, in words."""

import re
from collections.abc import Mapping
from typing import NamedTuple, TypedDict

from dsd2010.core import bridge_cells, pit_cells, restarts, store
from dsd2010.core.cell_table import UNUSED
from dsd2010.tools.client import Client
from dsd2010.tools.client.interlock import interlock_words
from dsd2010.tools.settings.kinds import TABLES

_IN_WORDS = {"pit.SFR_STATE": interlock_words}
_NO_NEWS = ("OV_", "STOPPED")  # orders of DTC, and a note for programs

STORE_CELLS = {"pit": pit_cells.STORE, "bridge": bridge_cells.STORE}
RESTART_CELLS = {"pit": pit_cells.RESTART, "bridge": bridge_cells.RESTART}

_AFTER_RESTART = "If it happens again, check its supply and flash it anew. Switching it off clears this."
_RESTART_TROUBLES = {
    restarts.HUNG: ("The {} board hung, and its watchdog restarted it", _AFTER_RESTART),
    restarts.CRASHED: ("The {} board's firmware crashed, and restarted", _AFTER_RESTART),
}
_STORE_TROUBLES = {
    store.FELL_BACK: (
        "The {} board's stored settings were damaged",
        "It uses older ones or the defaults. Check them, or restore a backup.",
    ),
    store.NEWER: (
        "The {} board's stored settings are of a newer format",
        "Changes last only until it is switched off. Flash the newer firmware again.",
    ),
    store.UNWRITABLE: (
        "The {} board cannot write its flash",
        "Changes last only until it is switched off. Take a backup, then free its flash or replace it.",
    ),
}


class Trouble(NamedTuple):
    title: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.title}. {self.remedy}"


class Reading(TypedDict):
    name: str
    value: int
    text: str
    is_trouble: bool  # a hang, a crash or a bad store; `text` is then whole sentences, with the remedy


def troubles(board: str, cells: Mapping[int, int]) -> dict[int, Trouble]:
    """What the board's RESTART and STORE say, by address, as far as they are among `cells`."""
    found = {}
    for address, known in ((RESTART_CELLS[board], _RESTART_TROUBLES), (STORE_CELLS[board], _STORE_TROUBLES)):
        if words := known.get(cells.get(address, UNUSED)):
            found[address] = Trouble(words[0].format(board), words[1])
    return found


def notable_readings(client: Client) -> list[Reading]:
    """Those that say something: 0 is "all is well", and 255 "not in use"."""
    found = []
    for board, table in TABLES.items():
        if board == "bridge" and client.status.is_bridge_silent:
            continue
        cells = [cell for cell in table.readings if not cell.name.startswith(_NO_NEWS)]
        values = client.read_cells((cell.address for cell in cells), of_pit=board == "pit")
        bad = troubles(board, values)
        for cell in cells:
            name, value = f"{board}.{cell.name}", values[cell.address]
            if cell.address in bad:
                found.append(Reading(name=name, value=value, text=str(bad[cell.address]), is_trouble=True))
            elif value not in (0, UNUSED):
                text = _IN_WORDS[name](value) if name in _IN_WORDS else _explained(cell.meaning, value)
                found.append(Reading(name=name, value=value, text=text, is_trouble=False))
    return found


def _explained(meaning: str, value: int) -> str:
    """A meaning may list its values: "topic. 0: this; 1: that"."""
    listed = re.search(rf"[.;] {value}: ([^;]+)", meaning)
    return f"{meaning.partition('. ')[0]}: {listed[1]}" if listed else f"{value} ({meaning})"
