"""What the page is told of the catalogue, and what follows from the settings' values."""

from collections.abc import Mapping

from dsd2010.core import address_slots, bridge_cells, pit_cells
from dsd2010.tools.client import State
from dsd2010.tools.client.state import VOLTS_PER_UNIT
from dsd2010.tools.console.pages import Message
from dsd2010.tools.console.readings import MILLIAMPS_PER_UNIT
from dsd2010.tools.console.settings_copy import SettingsCopy
from dsd2010.tools.settings import CATALOGUE, PRESETS
from dsd2010.tools.settings.names import LONGEST_NAME

# A key's title, and what its red and its green do
_KEYS = {
    "LIGHT": ("Light", "off", "on"),
    "STEP": ("Step", "right", "left"),
    "TURN": ("Turn", "right", "left"),
}
_MAERKLIN_KEYS = {
    "LIGHT": ("", "End", "Input"),
    "STEP": ("", "Clear", "Turn"),
    "TURN": ("Step", "right", "left"),
}
_MOST_IN_USE = 48  # cells AKT1 to AKT6 have a bit for each


def catalogue() -> Message:
    settings = [each.describe() | {"defaultText": each.text(each.default)} for each in CATALOGUE.values()]
    return {"settings": settings, "presets": [vars(preset) for preset in PRESETS.values()]}


def tracks(copy: SettingsCopy, names: Mapping[int, str], count: int) -> Message:
    in_use = copy.value("pit.TRACKS")
    listed = [
        {
            "position": position,
            "name": names.get(position, ""),
            "isInUse": not isinstance(in_use, list) or position in in_use or position > _MOST_IN_USE,
            "isFixed": position > _MOST_IN_USE,
        }
        for position in range(1, count + 1)
    ]
    return {"count": count, "tracks": listed, "longestName": LONGEST_NAME}


def guides(copy: SettingsCopy, state: State) -> Message:
    """The lines in the plots."""
    cells = copy.image["bridge"]

    def lines(scale: float, **addresses: int) -> list[Message]:
        return [{"name": name, "value": cells[at] * scale} for name, at in addresses.items() if at in cells]

    note = "Below VC the sensor is on a mark, above VM it has left it. At rest it is mostly unlit."
    if state["sensor_volts"] is None or state["current_volts"] is None:
        note = (
            "The plots show other values. Under Settings, Diagnosis, set the pit's "
            f"DBG to {pit_cells.R_AD_SENSOR} and DBG2 to {pit_cells.R_AD_SENSE}."
        )
    return {
        "sensor": lines(VOLTS_PER_UNIT, VM=bridge_cells.VM, VC=bridge_cells.VC),
        "current": lines(MILLIAMPS_PER_UNIT, IL=bridge_cells.IL, IR=bridge_cells.IR),
        "note": note,
    }


def keys(copy: SettingsCopy, state: State) -> Message:
    """What the station's keys do, by protocol and address."""
    heard = ["dcc", "motorola"] if copy.value("pit.BOTH") else ["motorola" if state["dips"][1] else "dcc"]
    return {"dcc": _meanings(copy, "DCC"), "motorola": _meanings(copy, "MM"), "heard": heard}


def _meanings(copy: SettingsCopy, prefix: str) -> dict[int, dict[str, str]]:
    # The keyboard counts by the standard; the pit adds four to that for a Roco station.
    shift = 4 if prefix == "DCC" and copy.value("pit.ROCO") else 0
    meanings: dict[int, dict[str, str]] = {}
    for number in range(len(address_slots.TRACK_SLOTS), 0, -1):  # of two slots, the pit takes the first
        address, _, colour = str(copy.value(f"pit.{prefix}_TRACK{number}")).partition(" ")
        if colour:
            meanings.setdefault(int(address) - shift, {"title": "Track"})[colour] = str(number)
    ways = ("left", "right") if copy.value("pit.INV_DIR_KEY") else ("right", "left")
    functions = (_MAERKLIN_KEYS if copy.value("pit.MAERKLIN") else _KEYS) | {
        "DIRECTION": ("Direction", *ways)
    }
    for key, words in functions.items():
        if isinstance(both := copy.value(f"pit.{prefix}_{key}"), int):
            meanings[both - shift] = dict(zip(("title", "red", "green"), words, strict=True))
    return meanings
