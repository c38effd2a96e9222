"""The MEB-Tron interface's PIO programs, cycle by cycle, with the words that its drivers make."""

import itertools
from collections import namedtuple
from unittest import mock

import pytest

from host_tests.support import pio
from host_tests.support.pio import Block, import_driver, runs

programs = import_driver("mebtron.hardware.programs")
driver = import_driver("mebtron.hardware.bus")
uart = import_driver("mebtron.hardware.uart")

ADDRESS, DATA, READ, WRITE, DATA_OUT, RESET, DTR = 2, 10, 18, 19, 20, 21, 22

Lines = namedtuple("Lines", "address data read write data_out")
AT_REST = Lines(0, None, 1, 1, 0)


class Bus:
    """Keeps the lines after each µs in `trace`. A card answers with the address inverted."""

    def __init__(self):
        self.block = Block()
        self.machine = self.block.start(programs.bus_cycles, out_base=ADDRESS, in_base=DATA, set_base=READ)
        self.trace = []
        with mock.patch.object(pio.rp2, "StateMachine") as made:
            made.return_value.put = self.machine.put
            made.return_value.get = self.answer
            self.cycles = driver.BusCycles(None, None, None)

    def answer(self):
        while not self.machine.received:
            assert len(self.trace) < 10_000
            self.block.run(1)
            lines = Lines(self._byte(ADDRESS), self._byte(DATA), *map(self.block.driven, range(READ, RESET)))
            self.trace.append(lines)
            for bit in range(8):
                self.block.set_pin(DATA + bit, lines.read or not lines.address >> bit & 1)
        return self.machine.received.pop()

    def read(self, address):
        bus, values = self, bytearray(256)

        class Registers:
            def __setitem__(self, index, word):
                assert index == 0x10 // 4
                bus.machine.put(word)

            def __getitem__(self, index):
                return bus.answer() if index == 0x20 // 4 else 0

        with mock.patch.object(driver, "_PIO0", Registers()):
            self.cycles.read_into(values, address, address + 1)
        return values[address]

    def _byte(self, first):
        bits = [self.block.driven(first + bit) for bit in range(8)]
        return None if bits == [None] * 8 else sum(level << bit for bit, level in enumerate(bits))


def test_a_write_is_5_us_low_after_8_us_of_address_with_data_2_us_before_and_after():
    bus = Bus()
    bus.cycles.write(0xA5, 0x3C)
    assert runs(bus.trace)[0][0] == AT_REST
    assert [each.write for each in bus.trace if each.address == 0xA5].index(0) == 8
    assert [each for each in runs(bus.trace) if each[0].data is not None] == [
        (Lines(0xA5, 0x3C, 1, 1, 1), 2),
        (Lines(0xA5, 0x3C, 1, 0, 1), 5),
        (Lines(0xA5, 0x3C, 1, 1, 1), 2),
    ]
    assert bus.trace[-1] == AT_REST._replace(address=0xA5)


def test_a_read_is_5_us_low_after_4_us_of_address_and_returns_the_cards_byte():
    bus = Bus()
    assert bus.read(0x96) == 0x69
    assert runs(bus.trace)[1:3] == [(Lines(0x96, None, 1, 1, 0), 4), (Lines(0x96, None, 0, 1, 0), 5)]
    assert bus.trace[-1].read == 1


def test_each_job_leaves_its_lines_after_any_other_and_no_two_outputs_ever_meet():
    bus = Bus()
    jobs = [
        (lambda: bus.read(7), AT_REST._replace(address=7)),
        (lambda: bus.cycles.write(255, 255), AT_REST._replace(address=255)),
        (lambda: bus.cycles.rest(170), AT_REST._replace(address=170)),
        (lambda: bus.cycles.hold_data(85), AT_REST._replace(data=85, data_out=1)),
        (bus.cycles.hold_read_low, AT_REST._replace(read=0)),
        (bus.cycles.hold_write_low, AT_REST._replace(write=0)),
    ]
    for (first, _), (second, lines) in itertools.product(jobs, repeat=2):
        first()
        second()
        assert bus.trace[-1] == lines
    assert all(each.read if each.data_out else each.data is None for each in bus.trace)


def test_at_rest_the_data_lines_are_read_with_no_strobe():
    bus = Bus()
    assert bus.cycles.rest(0) == 255
    assert set(bus.trace) == {AT_REST}


class Countdown:
    """With a deadline of 200 µs, to save cycles."""

    def __init__(self):
        self.block = Block()
        self.block.set_pin(DTR, False)
        machine = self.block.start(programs.reset_countdown, sideset_base=RESET, jmp_pin=DTR)
        with (
            mock.patch.object(pio.rp2, "StateMachine") as made,
            mock.patch.object(driver, "DEADLINE_US", 200),
        ):
            made.return_value.put = machine.put
            self.line = driver.ResetCountdown(4, mock.Mock(), None)

    def levels(self, us):
        return self.block.trace(RESET, us)


@pytest.fixture
def reset(monkeypatch):
    monkeypatch.setattr("time.sleep_us", lambda _us: None, raising=False)
    return Countdown()


def test_the_reset_is_held_from_the_start_and_renewing_does_not_release_it(reset):
    reset.line.renew()
    assert set(reset.levels(100)) == {0}


def test_it_stays_released_while_it_is_renewed_then_falls_at_the_deadline_and_stays(reset):
    reset.line.release()
    assert reset.levels(20)[-1] == 1
    for _ in range(5):
        reset.line.renew()
        assert set(reset.levels(150)) == {1}
    reset.line.renew()
    (_, high), (level, _) = runs(reset.levels(300))
    assert (level, 200 <= high <= 210) == (0, True)
    reset.line.renew()
    assert set(reset.levels(100)) == {0}


def test_releasing_twice_does_not_lengthen_the_deadline(reset):
    reset.line.release()
    reset.line.release()
    assert reset.levels(240)[-1] == 0


def test_holding_takes_less_than_the_20_us_that_the_driver_waits(reset):
    reset.line.release()
    reset.levels(20)
    reset.line.renew()
    reset.line.hold()
    assert reset.levels(20)[-1] == 0


def test_5_us_without_dtr_bring_a_reset_that_lasts(reset):
    reset.line.release()
    reset.levels(20)
    reset.block.set_pin(DTR, True)
    reset.levels(5)
    reset.block.set_pin(DTR, False)
    reset.line.renew()
    assert set(reset.levels(100)[1:]) == {0}


def test_without_dtr_it_cannot_be_released_even_for_a_moment(reset):
    reset.block.set_pin(DTR, True)
    reset.line.release()
    assert set(reset.levels(100)) == {0}


@pytest.mark.parametrize("error", [0x100, 0x200, 0x400, 0x800], ids=["framing", "parity", "break", "overrun"])
def test_a_byte_with_an_error_bit_reads_as_ff(error):
    fifo = [0x4E, error | 0x35, 0x0D]

    class Registers:
        def __getitem__(self, index):
            return (0 if fifo else 0x10) if index == 0x18 // 4 else fifo.pop(0)

    buffer = bytearray(8)
    assert buffer[: uart.receive(Registers(), buffer, 8)] == b"N\xff\r"
