"""Lets the self-test drive and read the pins of any board."""

from time import sleep_ms

import rp2
from machine import WDT, Pin

from dsd2010.drivers.pio_fifo import stop_channels

_WATCHDOG_MS = 3000


def start_watchdog() -> WDT:
    """If the computer falls silent, this frees every pin and starts the firmware."""
    return WDT(timeout=_WATCHDOG_MS)


def drive(numbers: "list[int]", level: int) -> None:
    """Also takes a pin back from PIO, PWM or the UART."""
    for number in numbers:
        Pin(number, Pin.OUT, value=level)


def read_pulled_up(numbers: "list[int]") -> "list[int]":
    pins = [Pin(number, Pin.IN, Pin.PULL_UP) for number in numbers]
    sleep_ms(1)
    return [pin.value() for pin in pins]


def stop_machines() -> None:
    for number in range(8):
        rp2.StateMachine(number).active(False)  # type: ignore[call-arg]  # the program is optional
    stop_channels()
