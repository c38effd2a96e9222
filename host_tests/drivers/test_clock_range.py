"""Every state machine, PWM and UART can be set, and keeps its rate, with the CPU at 125 to 200 MHz."""

import functools
import importlib
import runpy
import sys
import types
from unittest import mock

import pytest

from dsd2010.core import dtc, sfr
from dsd2010.tools.flash.build import BOARDS, SOURCE
from dsd2010.tools.sim.ports import MemoryFiles
from host_tests.support import pio
from host_tests.support.sandbox import Sandbox, driver_texts

CPU_HZ = range(125_000_000, 200_000_001, 1_000_000)
USB_HZ = 48_000_000  # clocks the UARTs, unless `machine.freq` is told to give them the CPU's clock


@functools.cache
def rates(board):
    """What the board asks of its state machines, its PWM and its UARTs, with every adapter on."""
    machine = mock.MagicMock()
    unused = (
        "drivers.loop",
        "drivers.spaced_uart",
        "drivers.watchdog",
        "grube.hardware.usb_console",
    )
    others = {f"dsd2010.{name}": mock.MagicMock() for name in unused} | {
        "machine": machine,
        "dsd2010.grube.hardware.stall_proof_uart": mock.MagicMock(
            FilesBesideUart=lambda _port: MemoryFiles()
        ),
        "dsd2010.drivers.flash_files": types.SimpleNamespace(FlashFiles=MemoryFiles),
    }
    with (
        mock.patch.dict(sys.modules),
        pio.stand_ins(others),
        mock.patch.object(pio.rp2, "StateMachine") as made,
    ):
        # An earlier import has bound another `machine`.
        for name in ("buehne.hardware.wiring", "grube.hardware.spare_uarts", "mebtron.hardware.uart"):
            sys.modules.pop(f"dsd2010.{name}", None)
        runpy.run_path(str(SOURCE / board / "main.py"))
        if board == "grube":
            lines = importlib.import_module("dsd2010.grube.hardware.spare_uarts").SpareUarts(
                None, 6, 28, 8, 9
            )
            lines.open_om32()
            for baud in (*sfr.BAUDS, dtc.BAUD):
                lines.open_sfr(baud)
    return (
        {call.kwargs["freq"] for call in made.call_args_list},
        {call.kwargs["freq"] for call in machine.PWM.call_args_list},
        {call.args[1] for call in machine.UART.call_args_list},
    )


def assert_state_machine_keeps(hertz):
    for cpu_hz in CPU_HZ:
        divider = cpu_hz * 256 // hertz / 256
        assert 1 <= divider <= 65536, (hertz, cpu_hz)
        assert cpu_hz / divider == pytest.approx(hertz, rel=1e-4)


@pytest.mark.parametrize("board", BOARDS)
def test_state_machines(board):
    machines, _, _ = rates(board)
    assert machines
    for hertz in machines:
        assert_state_machine_keeps(hertz)


def test_the_state_machines_of_the_test_station():
    stand_ins = {"rp2": pio.rp2, "machine": mock.MagicMock(), "time": mock.MagicMock()}
    station = Sandbox(driver_texts("drivers.selftest.station"), stand_ins).load(
        "dsd2010.drivers.selftest.station"
    )
    for hertz in (station.DCC_HZ, station.MOTOROLA_HZ):
        assert_state_machine_keeps(hertz)


@pytest.mark.parametrize("board", BOARDS)
def test_pwm(board):
    _, dimmers, _ = rates(board)
    assert bool(dimmers) == (board == "buehne")
    for hertz in dimmers:
        assert all(1 <= cpu_hz / hertz / 65534 < 255 for cpu_hz in CPU_HZ)


@pytest.mark.parametrize("board", BOARDS)
def test_uarts(board):
    _, _, bauds = rates(board)
    assert bool(bauds) == (board in ("grube", "anzeige", "mebtron"))
    for baud in bauds:
        for clock_hz in (USB_HZ, *CPU_HZ):
            divider = round(clock_hz * 4 / baud) / 64
            assert 1 <= divider < 65535
            assert clock_hz / 16 / divider == pytest.approx(baud, rel=1e-3)
