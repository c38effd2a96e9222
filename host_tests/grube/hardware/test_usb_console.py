"""The USB console against a model of MicroPython's serial port, with the PC's events in any order."""

import types

from hypothesis import given, settings
from hypothesis import strategies as st

from host_tests.support.sandbox import Sandbox, driver_texts

FIFO_SIZE, PACKET_SIZE = 256, 64
AVAILABLE, TOGGLE = 0x0400, 0x2000


class Stack:
    """TinyUSB's FIFO and the controller's endpoint, with the PC at their far end."""

    def __init__(self, backlog=0):
        self.is_configured = self.has_dtr = self.is_reading = self.has_frames = True
        self.is_suspended = False
        self.received = bytearray()
        self._frame = self._control = self._toggle = self._flush_in = 0
        self._fifo = bytearray()
        self._packet = None
        self._write(b"old")
        self._fifo += bytes(backlog)

        space = types.SimpleNamespace
        stand_ins = {
            "machine": space(mem16=self),
            "micropython": space(kbd_intr=lambda _byte: None, const=int, native=lambda function: function),
            "select": space(POLLIN=1, POLLOUT=4, poll=lambda: self),
            "sys": space(stdin=space(buffer=None), stdout=space(buffer=space(write=self._write))),
        }
        driver = Sandbox(driver_texts("grube.hardware.usb_console"), stand_ins).load(
            "dsd2010.grube.hardware.usb_console"
        )
        self._console = driver.UsbConsole()

    def __getitem__(self, address):
        registers = {0x50100012: self.is_configured << 15, 0x50100090: self._control, 0x50110048: self._frame}
        return registers[address]

    def register(self, _stream, _events):
        pass

    def ipoll(self, _timeout):
        is_connected = self.is_configured and self.has_dtr and not self.is_suspended
        return [] if is_connected and len(self._fifo) == FIFO_SIZE else [None]

    def offer(self):
        return self._console.write(bytearray(b"x"))

    def pass_ms(self):
        if self.has_frames:
            self._frame = self._frame + 1 & 0x7FF
            self._flush_in -= 1
            if not self._flush_in:
                self._flush()
            if self._packet and self.is_reading:
                self.received += self._packet
                self._packet = None
                self._control &= ~AVAILABLE
                self._flush()

    def run(self, milliseconds):
        """A byte is offered in each. Returns how many were taken."""
        return sum(self.pass_ms() or self.offer() for _ in range(milliseconds))

    def suspend(self):
        self.has_frames, self.is_suspended = False, True

    def resume(self):
        self.has_frames, self.is_suspended = True, False

    def miss_resume(self):
        self.has_frames = True

    def reset_bus(self):
        self.resume()
        self.is_configured = self.has_dtr = False
        self._packet = None

    def configure(self):
        if not self.is_configured:
            self.is_configured = True
            self._control = self._toggle = 0

    def open(self):
        self.has_dtr = self.is_reading = self.is_configured
        self._flush_in = 17  # frames, after which MicroPython sends what has piled up

    def close(self):
        self.has_dtr = self.is_reading = False

    def stop_reading(self):
        self.is_reading = False

    def _write(self, data):
        assert not (self.has_dtr and len(self._fifo) == FIFO_SIZE), "MicroPython would wait here"
        self._fifo = (self._fifo + data)[-FIFO_SIZE:]
        self._flush()

    def _flush(self):
        if self._fifo and not self._packet and self.is_configured and not self.is_suspended:
            self._packet, self._fifo = self._fifo[:PACKET_SIZE], self._fifo[PACKET_SIZE:]
            self._control = self._toggle | AVAILABLE | len(self._packet)
            self._toggle ^= TOGGLE


EVENTS = ["offer", "pass_ms", "suspend", "resume", "reset_bus", "configure", "open", "close", "stop_reading"]


@settings(max_examples=100)
@given(
    st.sampled_from([0, 250, FIFO_SIZE]),
    st.lists(st.tuples(st.sampled_from(EVENTS), st.sampled_from([0, 0, 1, 2, 7, 300])), max_size=30),
)
def test_no_order_of_events_makes_a_write_wait_or_silences_the_port_for_good(backlog, steps):
    stack = Stack(backlog)
    for event, milliseconds in steps:
        getattr(stack, event)()
        stack.run(milliseconds)
    stack.reset_bus()
    stack.configure()
    stack.open()
    stack.run(30)
    assert stack.run(50) == 50


def test_a_suspend_that_the_stack_never_leaves_cannot_fill_the_fifo():
    stack = Stack()
    stack.run(10)
    stack.suspend()
    stack.miss_resume()
    assert stack.run(1000) < PACKET_SIZE


def test_a_program_that_reads_without_raising_dtr_gets_every_byte():
    stack = Stack()
    stack.has_dtr = False
    stack.run(10)
    count = len(stack.received)
    assert stack.run(500) == len(stack.received) - count == 500


def test_two_infos_in_a_row_are_taken_without_a_pause():
    stack = Stack()
    stack.run(10)
    for _ in range(20):
        for _ in range(12):
            stack.pass_ms()
        assert [stack.offer() for _ in range(6)] == [1] * 6


def test_a_closed_port_keeps_no_more_than_twelve_old_bytes():
    stack = Stack()
    stack.run(10)
    stack.close()
    count = len(stack.received)
    stack.run(1000)
    assert stack.run(1000) == 0
    stack.open()
    for _ in range(10):
        stack.pass_ms()
    assert 0 < len(stack.received) - count <= 12
