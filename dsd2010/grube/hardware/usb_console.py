"""A Console: MicroPython's own USB serial port, without ever waiting for it.

MicroPython waits for room in its FIFO of 256 bytes, and with a pulled cable or a sleeping PC it calls
a full FIFO writable. So this file watches the USB controller, and writes only what is sure to fit.
"""

import select
import sys

import micropython
from machine import mem16
from micropython import const

# MicroPython's serial port sends on endpoint 2. The RP2040's datasheet has the registers in 4.1.
_ENDPOINT_CONTROL_HIGH = 0x50100012
_IS_ENABLED = const(0x8000)
_BUFFER_CONTROL = 0x50100090
_AWAITS_PC = const(0x0400)
_TOGGLE_AND_LENGTH = const(0x23FF)  # these change when the next packet is taken from the FIFO
RECEIVING_REGISTER = 0x50100094  # it changes with each packet from the PC
_FRAME_NUMBER = 0x50110048
_NO_FRAME = const(-1)

_BYTES_PER_PACKET = const(6)  # two infos; few, as they grow old in the FIFO while the port is closed
_MOST_PROBES = const(32)


class UsbConsole:
    """Byte 3 is data from now on. The REPL makes it Ctrl-C again when the firmware ends."""

    def __init__(self) -> None:
        micropython.kbd_intr(-1)
        self._byte = bytearray(1)
        self._incoming = sys.stdin.buffer
        self._readable = select.poll()
        self._readable.register(sys.stdin, select.POLLIN)
        self._send = sys.stdout.buffer.write
        self._writable = select.poll()
        self._writable.register(sys.stdout, select.POLLOUT)
        self._writable.ipoll(0)  # only the first call allocates
        self._packet = mem16[_BUFFER_CONTROL] & _TOGGLE_AND_LENGTH
        self._room = 0  # bytes that may be written; below 0 it counts the probes
        self._frame = _NO_FRAME

    def read_byte(self) -> int:
        for _ in self._readable.ipoll(0):
            self._incoming.readinto(self._byte)
            return self._byte[0]
        return -1

    @micropython.native
    def write(self, byte: bytearray) -> int:
        """How many of the bytes it took: 0 from a few bytes after the last packet that the PC fetched."""
        data = byte
        control = mem16[_BUFFER_CONTROL]
        packet = control & _TOGGLE_AND_LENGTH
        if packet != self._packet:
            self._packet = packet
            if not packet:  # a new enumeration clears the register
                self._room = 0
                return 0
            self._room = _BYTES_PER_PACKET  # the packet has emptied the FIFO, or taken 64 bytes from it
        if self._room > 0:
            if self._room < len(data):
                data = self._first_of(data)
            self._room -= len(data)
            self._frame = _NO_FRAME
        elif control & _AWAITS_PC or not mem16[_ENDPOINT_CONTROL_HIGH] & _IS_ENABLED:
            self._frame = _NO_FRAME
            return 0
        elif self._may_probe():
            data = self._first_of(data)
        else:
            return 0
        self._send(data)
        return len(data)

    def _first_of(self, data: bytearray) -> bytearray:
        self._byte[0] = data[0]
        return self._byte

    def _may_probe(self) -> bool:
        """Only a write starts the next packet. So try one byte when the PC's frames have begun again."""
        before = self._frame
        self._frame = frame = mem16[_FRAME_NUMBER]
        if frame != before and before != _NO_FRAME and self._room > -_MOST_PROBES:
            for _ in self._writable.ipoll(0):
                self._room -= 1
                return True
        return False
