"""The hardware watchdog, and the cause of the last restart. Its scratch registers outlast all but power."""

import io
import sys

from machine import WDT, mem32

from dsd2010.core.restarts import CRASHED, HUNG, STOPPED

FAULT_FILE = "/fault.txt"

_TIMEOUT_MS = 2000  # a save can take several erases of 400 ms
_CTRL_CLEAR = 0x4005B000
_ENABLE = 0x40000000
_CAUSE = 0x40058010  # SCRATCH1: what the next start is to believe
_EARLY_CRASHES = 0x40058014  # SCRATCH2
_MOST_EARLY_CRASHES = 3


def restart_cause() -> int:
    """Until `arm`."""
    return int(mem32[_CAUSE]) & 3


def arm() -> WDT:
    if restart_cause() == HUNG:
        _keep("The loop hung, and the watchdog restarted the board.\n")
    if restart_cause() != CRASHED:
        mem32[_EARLY_CRASHES] = 0
    mem32[_CAUSE] = HUNG
    return WDT(timeout=_TIMEOUT_MS)


def disarm() -> None:
    """`machine.WDT` cannot, and it would cut flashing short."""
    mem32[_CTRL_CLEAR] = _ENABLE
    mem32[_CAUSE] = STOPPED


def note_crash(error: Exception, is_early: bool) -> bool:
    """Whether to restart. A board that crashes at once, again and again, could not be flashed."""
    mem32[_CAUSE] = CRASHED
    mem32[_EARLY_CRASHES] = mem32[_EARLY_CRASHES] + 1 if is_early else 0
    text = io.StringIO()
    sys.print_exception(error, text)
    _keep(text.getvalue())
    return int(mem32[_EARLY_CRASHES]) < _MOST_EARLY_CRASHES


def _keep(text: str) -> None:
    """A fault that repeats does not wear the flash, and a full flash does not keep the board from running."""
    try:
        with open(FAULT_FILE) as file:
            if file.read() == text:
                return
    except OSError:
        pass
    try:
        with open(FAULT_FILE, "w") as file:
            file.write(text)
    except OSError:
        pass
