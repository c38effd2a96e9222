"""The loop and the watchdog against a stand-in for the RP2040's watchdog (datasheet 4.7)."""

import dis
import errno
import functools
import types

import pytest

from dsd2010.core.ticks import ticks_diff
from host_tests.support.sandbox import Sandbox, driver_texts

CTRL_CLEAR, ENABLE = 0x40058000 + 0x3000, 1 << 30
FREE_SCRATCH = range(0x4005800C, 0x4005801C, 4)  # the boot ROM and the SDK use 4 to 7
POWER_ON, HUNG, CRASHED, STOPPED = range(4)


class Restart(BaseException):
    """By the watchdog, or by `machine.reset`."""


class Pico:
    """Scratch registers and files outlast `start`, which is a restart."""

    def __init__(self, folder):
        self.fault_file = folder / "fault.txt"
        self.scratch = dict.fromkeys(FREE_SCRATCH, 0)
        self.file_writes = 0
        self.is_flash_full = False
        self.start()

    def start(self):
        self.now = self.restarted_at = 0
        self.events = []
        self.is_armed = False
        self._fed_at = 0
        self.on_tick = None
        space = types.SimpleNamespace
        timer = type(
            "Timer", (), {"PERIODIC": 1, "__new__": lambda _, _id, **options: self._timer(**options)}
        )
        stand_ins = {
            "machine": space(mem32=self, WDT=self._arm, Timer=timer, reset=self._reset),
            "time": space(ticks_ms=lambda: self.now, ticks_diff=ticks_diff, sleep_ms=self.pass_ms),
            "sys": space(print_exception=lambda error, file: file.write(repr(error))),
            "gc": space(collect=lambda: None),
            "micropython": space(kbd_intr=lambda _byte: None, asm_thumb=lambda function: function),
            "dsd2010.drivers.pio_fifo": space(stop_channels=lambda: self.events.append("DMA off")),
        }
        self._sandbox = Sandbox(
            driver_texts("drivers.loop", "drivers.watchdog"), stand_ins, open=self._open, wfi=self.pass_ms
        )
        return self._sandbox.load("dsd2010.drivers.watchdog").restart_cause()

    def run(self, poll, **options):
        """Returns what ended the loop."""
        board = types.SimpleNamespace(poll=poll, shut_down=lambda: self.events.append("shut down"))
        with pytest.raises((Restart, KeyboardInterrupt, ValueError)) as ending:
            self._sandbox.load("dsd2010.drivers.loop").Loop(board, **options).run()
        return ending.type

    def pass_ms(self, count=1):
        for _ in range(count):
            self.now += 1
            if self.is_armed and self.now - self._fed_at >= self._timeout:
                self._reset()
            if self.on_tick:
                self.on_tick(None)

    def __getitem__(self, address):
        return self.scratch[address]

    def __setitem__(self, address, value):
        if self.restarted_at:
            return  # the handlers that `Restart` passes do not run on a chip
        if address == CTRL_CLEAR:
            self.is_armed = self.is_armed and not value & ENABLE
        else:
            assert address in FREE_SCRATCH
            self.scratch[address] = value

    def _reset(self):
        self.is_armed = False
        self.restarted_at = self.now
        raise Restart

    def _arm(self, timeout):
        self._timeout = timeout
        self.is_armed = True
        self._feed()
        return types.SimpleNamespace(feed=self._feed)

    def _feed(self):
        self._fed_at = self.now

    def _timer(self, mode, freq, callback):
        assert (mode, freq) == (1, 1000)
        self.on_tick = callback
        return types.SimpleNamespace(deinit=lambda: setattr(self, "on_tick", None))

    def _open(self, path, mode="r"):
        assert path == "/fault.txt"
        if mode == "w":
            if self.is_flash_full:
                raise OSError(errno.ENOSPC)
            self.file_writes += 1
        return self.fault_file.open(mode)


@pytest.fixture
def pico(tmp_path):
    return Pico(tmp_path)


def raising(error, at_ms=5):
    def poll(now):
        if now >= at_ms:
            raise error

    return poll


def test_a_healthy_loop_feeds_the_watchdog_and_ctrl_c_disarms_it(pico):
    assert pico.start() == POWER_ON
    assert pico.run(raising(KeyboardInterrupt, 5000)) is KeyboardInterrupt
    assert (pico.events, pico.is_armed, pico.fault_file.exists()) == (["shut down", "DMA off"], False, False)
    assert pico.start() == STOPPED


def test_an_exception_shuts_down_keeps_its_cause_and_restarts(pico):
    assert pico.run(raising(ValueError("bent"))) is Restart
    assert pico.events == ["shut down", "DMA off"]
    assert (pico.start(), pico.fault_file.read_text()) == (CRASHED, "ValueError('bent')")


def test_the_third_early_crash_in_a_row_stays_at_the_prompt(pico):
    endings = []
    for _ in range(3):
        pico.start()
        endings.append(pico.run(raising(ValueError())))
    assert (endings, pico.is_armed, pico.file_writes) == ([Restart, Restart, ValueError], False, 1)


def test_a_crash_after_ten_seconds_starts_the_count_afresh(pico):
    for at_ms in (5, 5, 10_000, 5, 5):
        pico.start()
        assert pico.run(raising(ValueError(), at_ms)) is Restart


def test_a_full_flash_does_not_keep_the_board_from_restarting(pico):
    pico.is_flash_full = True
    assert (pico.run(raising(ValueError())), pico.start()) == (Restart, CRASHED)


def test_a_hung_poll_sounds_the_alarm_until_the_watchdog_restarts_the_board(pico):
    alarms = []
    assert pico.run(lambda _now: pico.pass_ms(5000), alarm=lambda: alarms.append(pico.now - 1)) is Restart
    assert pico.restarted_at - 1 == 2000
    assert [at for at in alarms if at < 2000] == list(range(30, 2000, 20))
    assert pico.start() == HUNG
    pico.run(raising(KeyboardInterrupt))
    assert "hung" in pico.fault_file.read_text()


def test_a_slow_poll_is_no_alarm(pico):
    alarms = []

    def poll(now):
        raising(KeyboardInterrupt, 200)(now)
        pico.pass_ms(29)

    pico.run(poll, alarm=lambda: alarms.append(pico.now))
    assert min(alarms) >= 200


@pytest.mark.parametrize("error", [KeyboardInterrupt, ValueError])
def test_the_last_alarms_come_before_the_shut_down_which_may_stall(pico, error):
    pico.run(raising(error), alarm=lambda: pico.events.append("alarm"))
    assert pico.events[:4] == ["alarm"] * 4
    assert pico.events[-2:] == ["shut down", "DMA off"]


def test_the_loop_sleeps_only_when_no_task_is_due_and_each_task_gets_the_time_as_it_is(pico):
    times = []

    def run_next(now):
        raising(KeyboardInterrupt, 10)(now)
        times.append(now)
        if len(times) == 5:
            pico.pass_ms(5)
        return len(times) in (1, 2, 5)

    pico.run(run_next)
    assert times == [1, 1, 1, 2, 3, 8, 9]


def test_hurry_goes_on_until_it_is_done_or_the_next_poll_is_due(pico):
    calls = []

    def poll(now):
        raising(KeyboardInterrupt, 5)(now)
        calls.append(f"poll {now}")
        return now in (1, 3)

    def hurry(now):
        calls.append("hurry")
        if now == 3:
            pico.pass_ms()
        return len(calls) != 3

    pico.run(poll, hurry=hurry)
    assert calls == ["poll 1", "hurry", "hurry", "poll 2", "poll 3", "hurry", "poll 4"]


def test_an_alarm_that_fails_too_still_leaves_dma_off(pico):
    pico.run(raising(ValueError()), alarm=functools.partial(raising(ValueError()), 5))
    assert (pico.events[-1], pico.start()) == ("DMA off", CRASHED)


def test_the_tick_of_a_board_that_takes_ctrl_c_has_no_branch(pico):
    """MicroPython raises a pending Ctrl-C at a branch, and drops what a callback raises."""
    ticks = []

    def poll(_now):
        ticks.append(pico.on_tick)
        raise KeyboardInterrupt

    pico.run(poll)
    assert [each.opname for each in dis.get_instructions(ticks[0]) if "JUMP" in each.opname] == []
