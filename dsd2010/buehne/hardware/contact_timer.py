"""A Contact. PIO adds up the time for which its pin is low, so no pulse is too short to count."""

from array import array

import rp2
from machine import Pin

from dsd2010.buehne.hardware.programs import LOW_TIME_HZ, low_time
from dsd2010.core.compat import const, micropython, ptr32

REPORT = const(0x4030)  # in_(x, 16)

_IO_BANK0_INTR0 = 0x400140F0  # four bits a pin, set whether or not it interrupts
_IS_LOW_OR_ROSE = const(0b1001)


class ContactWatch:
    """`value()` has a bit for each of three pins that has been low since the last call.

    It costs a tenth of asking their timers.
    """

    def __init__(self, first: int, second: int, third: int) -> None:
        places = array("I")  # for each, a register's address and a mask
        for number in (first, second, third):
            places.append(_IO_BANK0_INTR0 + 4 * (number >> 3))
            places.append(_IS_LOW_OR_ROSE << 4 * (number & 7))

        @micropython.viper
        def value() -> int:
            words = ptr32(places)  # type: ignore[call-overload]
            found = 0
            index = 0
            while index < 3:
                register = ptr32(words[2 * index])
                flags = register[0] & words[2 * index + 1]
                if flags != 0:
                    register[0] = flags  # this clears them
                    found |= 1 << index
                index += 1
            return found

        self.value = value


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
