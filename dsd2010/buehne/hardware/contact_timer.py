"""A Contact. PIO adds up the time for which its pin is low, so no pulse is too short to count."""

import rp2
from machine import Pin

from dsd2010.buehne.hardware.programs import LOW_TIME_HZ, low_time
from dsd2010.core.compat import const
from dsd2010.drivers.lookout import lookout, pin_was_low

REPORT = const(0x4030)  # in_(x, 16)


class ContactWatch:
    """`value()` has a bit for each of three pins that has been low since the last call.

    For a `Bridge` that is given `contacts_touched`. Ours has a lookout instead.
    """

    def __init__(self, first: int, second: int, third: int) -> None:
        self.value = lookout(pin_was_low(1, first), pin_was_low(2, second), pin_was_low(4, third))


class ContactTimer:
    def __init__(self, machine: int, pin_number: int) -> None:
        # Open drain: as an output it cannot fight a contact that is still connected.
        self._pin = Pin(pin_number, Pin.OPEN_DRAIN, Pin.PULL_UP, value=1)
        self._machine = rp2.StateMachine(machine, low_time, freq=LOW_TIME_HZ, in_base=self._pin)
        self._exec = self._machine.exec
        self._get = self._machine.get
        self._countdown = 0
        self.closed_time()
        self._machine.active(True)

    def closed_time(self) -> int:
        self._exec(REPORT)
        countdown: int = self._get()
        closed = self._countdown - countdown & 0xFFFF
        self._countdown = countdown
        return closed

    def pull(self, is_pulling: bool) -> None:
        self._pin.value(not is_pulling)
