"""The self-test's hands on the bridge. `dsd selftest` sends this file; it is in no build."""

from time import sleep_ms, ticks_diff, ticks_ms

from machine import ADC, PWM, Pin

from dsd2010.buehne.hardware.contact_timer import ContactTimer
from dsd2010.buehne.hardware.motor_pulses import MotorPulses
from dsd2010.buehne.hardware.susi_line import SILENCE, open_susi
from dsd2010.drivers.flash_files import FlashFiles

_MAINS_PERIOD_MS = 20
_SUSI_ROUND_MS = 25  # two commands and their pauses
_RENEW_MS = 5
_REPORT_MS = 100

files = FlashFiles()


def dim(number: int, hertz: int, duty: int) -> None:
    PWM(Pin(number), freq=hertz, duty_u16=duty)


def read_analog(number: int) -> int:
    converter = ADC(Pin(number))
    return sum(converter.read_u16() for _ in range(8)) // 8


class ContactProbe:
    def __init__(self, numbers: "list[int]") -> None:
        self._timers = [ContactTimer(machine, number) for machine, number in zip((2, 3, 6), numbers)]

    def look(self) -> "list[bool]":
        for timer in self._timers:
            timer.closed_time()
        sleep_ms(_MAINS_PERIOD_MS)
        return [timer.closed_time() != 0 for timer in self._timers]


class SoundProbe:
    def __init__(self, clock: int, data: int, word: int) -> None:
        self._line = open_susi(4, clock, data)
        self._line.put(word)

    def silence(self) -> None:
        self._line.put(SILENCE)
        while self._line.tx_fifo():
            sleep_ms(1)
        sleep_ms(_SUSI_ROUND_MS)


class MotorProbe:
    """Owns the motor's pin and its relay, so that the relay cannot switch unless the motor stands."""

    def __init__(self, motor: int, relay: int, current: int, run_down_ms: int) -> None:
        """The firmware may have been stopped in mid-move, so the motor starts out as running down."""
        self._motor = Pin(motor, Pin.OUT, value=0)
        self._relay = relay
        self._current = ADC(Pin(current))
        self._cut_at = ticks_ms()
        self._run_down_ms = run_down_ms

    def wait_a_little(self) -> bool:
        """Whether the motor stands by now."""
        sleep_ms(min(self._ms_to_stand(), _REPORT_MS))
        return not self._ms_to_stand()

    def switch_relay(self, level: int, settle_ms: int) -> None:
        if self._ms_to_stand():
            raise RuntimeError("the motor is still running down")
        Pin(self._relay, Pin.OUT, value=level)
        sleep_ms(settle_ms)

    def run(self, duty: int, duration_ms: int, run_down_ms: int, short_from: int) -> None:
        """Prints the current now and then. Two readings in a row from `short_from` up end the run."""
        self._run_down_ms = run_down_ms
        pulses = MotorPulses(0, self._motor)
        began = ticks_ms()
        before = passes = 0
        try:
            while ticks_diff(ticks_ms(), began) < duration_ms:
                pulses.power(duty)
                sleep_ms(_RENEW_MS)
                current = self._current.read_u16()
                passes += 1
                if min(before, current) >= short_from:
                    pulses.power(0)
                    print(current)
                    return
                if passes % (_REPORT_MS // _RENEW_MS) == 0:
                    print(min(before, current))
                before = current
        finally:
            self._motor.init(Pin.OUT, value=0)
            self._cut_at = ticks_ms()

    def _ms_to_stand(self) -> int:
        return max(0, self._run_down_ms - ticks_diff(ticks_ms(), self._cut_at))
