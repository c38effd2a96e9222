"""`low_time`, cycle by cycle, read by the real ContactTimer."""

from unittest import mock

import pytest

from host_tests.support import pio

driver = pio.import_driver("buehne.hardware.contact_timer")
programs = pio.import_driver("buehne.hardware.programs")

PIN = 7
CYCLE_US = 1_000_000 // programs.LOW_TIME_HZ


class Contact:
    def __init__(self):
        self.block = pio.Block()
        self.block.set_pin(PIN, True)
        machine = self.block.start(programs.low_time, in_base=PIN)
        line = mock.Mock(exec=self.block.execute, get=machine.received.pop)
        with mock.patch.object(pio.rp2, "StateMachine", return_value=line):
            self.timer = driver.ContactTimer(0, PIN)

    def hold(self, is_high, us):
        self.block.set_pin(PIN, is_high)
        self.block.run(us // CYCLE_US)


def test_report_is_the_instruction_that_pushes_x():
    @pio.asm_pio()
    def report():
        in_(x, 16)  # noqa: F821

    assert report.words == (driver.REPORT,)


def test_an_open_contact_counts_nothing():
    contact = Contact()
    contact.hold(True, 5000)
    assert contact.timer.closed_time() == 0


@pytest.mark.parametrize("us", [20, 2550, 10_000])
def test_low_time_is_counted_in_10_us_and_only_once(us):
    contact = Contact()
    contact.hold(False, us)
    contact.hold(True, 100)
    assert contact.timer.closed_time() == pytest.approx(us / 10, abs=1)
    assert contact.timer.closed_time() == 0


def test_the_half_bits_of_the_rail_add_up():
    contact = Contact()
    for _ in range(50):
        contact.hold(False, 60)
        contact.hold(True, 60)
    assert 300 <= contact.timer.closed_time() <= 350


def test_counting_goes_on_across_a_reading():
    contact = Contact()
    readings = []
    for _ in range(3):
        contact.hold(False, 4000)
        readings.append(contact.timer.closed_time())
    assert readings == pytest.approx([400] * 3, abs=1)
