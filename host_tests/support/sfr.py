"""The virtual SFR controller behind a port that runs in its time."""

import functools
import operator

from dsd2010.tools.neighbours.sfr.client import Client
from dsd2010.tools.neighbours.sfr.virtual_controller import VirtualController


def sealed(text):
    """A frame from the hex of its first bytes, by section 1.5 of the controller's description."""
    data = bytes.fromhex(text).ljust(19, b"\0")
    return data + bytes([functools.reduce(operator.xor, data)])


class Cable:
    """As pyserial's port. `sent` is (ms, frame); `alter` may change each reply."""

    def __init__(self):
        self.controller = VirtualController()
        self.sent = []
        self.alter = lambda reply: reply
        self._unread = bytearray()
        self._port = self.controller.add_port(lambda reply: self._unread.extend(self.alter(reply)))

    @property
    def in_waiting(self):
        return len(self._unread)

    def client(self, **options):
        return Client(self, clock=lambda: self.controller.now_ms / 1000, sleep=self.run, **options)

    def run(self, seconds):
        for _ in range(int(seconds * 1000 + 0.999)):
            self.controller.run_millisecond()

    def write(self, data):
        self.sent.append((self.controller.now_ms, data))
        for byte in data:
            self._port.hear(byte)

    def read(self, size):
        for _ in range(600):
            if len(self._unread) >= size:
                break
            self.controller.run_millisecond()
        data = bytes(self._unread[:size])
        del self._unread[:size]
        return data

    def ask(self, text):
        """The reply as hex, without its time, its check byte and the zeros before them."""
        self.write(sealed(text))
        reply = self.read(20)
        assert reply == sealed(reply[:19].hex())
        assert 20 <= reply[18] <= 80
        return (reply[:2] + reply[2:18].rstrip(b"\0")).hex(" ").upper()
