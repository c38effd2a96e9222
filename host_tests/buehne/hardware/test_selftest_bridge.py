import time
from unittest import mock

import pytest

from host_tests.support.pio import import_driver

with mock.patch.multiple(time, create=True, sleep_ms=None, ticks_diff=None, ticks_ms=None):
    driver = import_driver("buehne.hardware.selftest")

SHORT = 64000


@pytest.fixture
def hardware(monkeypatch):
    hardware = mock.MagicMock(now=0)
    hardware.ADC().read_u16.return_value = 1000
    for name in ("ADC", "Pin", "MotorPulses"):
        monkeypatch.setattr(driver, name, getattr(hardware, name))
    monkeypatch.setattr(driver, "sleep_ms", lambda ms: setattr(hardware, "now", hardware.now + ms))
    monkeypatch.setattr(driver, "ticks_ms", lambda: hardware.now)
    monkeypatch.setattr(driver, "ticks_diff", lambda later, earlier: later - earlier)
    return hardware


def test_the_relay_waits_for_a_motor_that_the_firmware_may_have_left_turning(hardware):
    probe = driver.MotorProbe(10, 11, 27, 1216)
    with pytest.raises(RuntimeError):
        probe.switch_relay(1, 30)
    while not probe.wait_a_little():
        pass
    assert hardware.now == 1216
    probe.switch_relay(1, 30)
    hardware.Pin.assert_called_with(11, hardware.Pin.OUT, value=1)


def test_a_run_ends_by_itself_with_the_pin_low_and_the_relay_locked(hardware, capsys):
    probe = driver.MotorProbe(10, 11, 27, 0)
    probe.run(50, 1000, 600, SHORT)
    assert hardware.now == 1000
    assert capsys.readouterr().out.split() == ["1000"] * 10
    hardware.Pin().init.assert_called_once_with(hardware.Pin.OUT, value=0)
    with pytest.raises(RuntimeError):
        probe.switch_relay(1, 30)


def test_a_short_ends_the_run_at_once_but_one_spike_does_not(hardware, capsys):
    hardware.ADC().read_u16.side_effect = [SHORT, 1000, SHORT, SHORT]
    driver.MotorProbe(10, 11, 27, 0).run(50, 1000, 600, SHORT)
    assert hardware.now == 20
    assert capsys.readouterr().out.split() == [str(SHORT)]
