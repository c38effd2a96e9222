"""Counts of what a board ignored or refused. A counter's number in cell DBG shows it on the PC."""

from array import array

# (number, name, meaning)
TABLE: "list[tuple[int, str, str]]" = []


def _counter(number: int, name: str, meaning: str) -> int:
    TABLE.append((number, name, meaning) if name else (0, "", ""))  # a board's build has no names
    return number


GLITCHES = _counter(0x00, "GLITCHES", "spikes of a few µs on the rail or the single wire")
BAD_POSITIONS = _counter(0x01, "BAD_POSITIONS", "targets and positions that the table does not have")
REFUSED = _counter(0x02, "REFUSED", "good commands that could not be obeyed at the time")
OVERFLOWS = _counter(0x03, "OVERFLOWS", "cell reads and writes dropped from a full or dead queue")
WIRE_DAMAGED = _counter(0x04, "WIRE_DAMAGED", "wire frames with wrong timing, length or check byte")
WIRE_UNKNOWN = _counter(0x05, "WIRE_UNKNOWN", "wire frames with an unknown identifier, or unasked for")
WIRE_UNANSWERED = _counter(0x06, "WIRE_UNANSWERED", "frames of the pit that got no good reply")
RAIL_PACKETS = _counter(0x07, "RAIL_PACKETS", "good packets of the chosen protocol, for any decoder")
RAIL_DAMAGED = _counter(0x08, "RAIL_DAMAGED", "packets that were cut off or failed their check")
RAIL_STRAY = _counter(0x09, "RAIL_STRAY", "levels that are no bit of the chosen protocol")
RAIL_UNKNOWN = _counter(0x0A, "RAIL_UNKNOWN", "accessory commands for addresses that are not ours")
SERIAL_CUT_OFF = _counter(0x0B, "SERIAL_CUT_OFF", "RS232 commands that ended early")
SERIAL_UNKNOWN = _counter(0x0C, "SERIAL_UNKNOWN", "RS232 commands with an unknown identifier")
SERIAL_STRAY = _counter(0x0D, "SERIAL_STRAY", "RS232 bytes outside any known command")
STORE_DAMAGED = _counter(0x0E, "STORE_DAMAGED", "damaged settings files found at start-up")
STORE_NEWER = _counter(0x0F, "STORE_NEWER", "settings files of a newer format found at start-up")
STORE_FAILED = _counter(0x10, "STORE_FAILED", "settings that could not be written to flash")

_WRAP = 0xFFFFFFF  # stays a small integer


class Counters:
    def __init__(self) -> None:
        self._counts = array("i", [0] * len(TABLE))

    def add(self, number: int, amount: int = 1) -> None:
        self._counts[number] = (self._counts[number] + amount) & _WRAP

    def __getitem__(self, number: int) -> int:
        """The count; 0 for a number that is no counter."""
        return self._counts[number] if number < len(self._counts) else 0
