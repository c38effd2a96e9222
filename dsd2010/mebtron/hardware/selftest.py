"""The self-test's hands on the MEB-Tron interface. `dsd selftest` sends this file; it is in no build."""

from time import sleep_ms

from machine import Pin

from dsd2010.mebtron.hardware.bus import BusCycles
from dsd2010.mebtron.hardware.uart import CheckedUart

_LOOK_MS = 20


class PcProbe:
    def __init__(self, tx: int, rx: int, baud: int) -> None:
        self._uart = CheckedUart(baud, Pin(tx), Pin(rx, Pin.IN, Pin.PULL_UP))

    def exchange(self, data: bytes) -> bytes:
        self._uart.write(bytearray(data), 0, len(data))
        sleep_ms(_LOOK_MS)
        received = bytearray(32)
        count = self._uart.read_into(received)
        return bytes(received[:count])


class CycleProbe:
    def __init__(self, address_0: int, data_0: int, read: int) -> None:
        self._bus = BusCycles(Pin(address_0), Pin(data_0), Pin(read))
        self._values = bytearray(256)

    def write_and_read(self, address: int, value: int) -> int:
        self._bus.write(address, value)
        self._bus.read_into(self._values, address, address + 1)
        return self._values[address]
