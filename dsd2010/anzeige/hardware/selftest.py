"""The self-test's hands on the display board. `dsd selftest` sends this file; it is in no build."""

from time import sleep_ms

from machine import UART, Pin

from dsd2010.anzeige.hardware.matrix_scanner import MatrixScanner
from dsd2010.anzeige.hardware.rotary_encoder import RotaryEncoder

_SCAN_MS = 5
_LISTEN_MS = 200  # a whole cycle of an original pit's reports


class MatrixProbe:
    def __init__(self, first_output: int, first_input: int) -> None:
        self._matrix = MatrixScanner(0, first_output, first_input)

    def show(self, columns: "list[int]") -> None:
        for column, lit in enumerate(columns):
            self._matrix.show(column, lit)

    def closed(self) -> int:
        self._matrix.closed()  # those scans are old
        sleep_ms(_SCAN_MS)
        return self._matrix.closed()


class EncoderProbe:
    def __init__(self, pin_a: int, pin_b: int) -> None:
        self._encoder = RotaryEncoder(1, pin_a, pin_b)
        self._count = 0

    def count(self) -> int:
        self._count += self._encoder.detents()
        return self._count


class PitProbe:
    def __init__(self, tx: int, rx: int, baud: int) -> None:
        self._uart = UART(0, baud, tx=Pin(tx), rx=Pin(rx, Pin.IN, Pin.PULL_UP))

    def exchange(self, data: bytes) -> bytes:
        self._uart.write(data)
        sleep_ms(_LISTEN_MS)
        return self._uart.read() or b""
