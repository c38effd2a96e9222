"""The interface as on the chip: only a change of DTR or of the FIFO's flag wakes it."""

import functools

import pytest

from dsd2010.mebtron.board import GROUND, NORMAL, Interface
from dsd2010.mebtron.events import DTR_CHANGE, PC_BYTES
from dsd2010.tools.neighbours.mebtron import virtual
from host_tests.support.mebtron import RUNNING, STOPPED, Pc


@pytest.fixture
def pc(monkeypatch):
    seen = 0

    def lookout():
        nonlocal seen
        before, seen = seen, DTR_CHANGE * interface.dtr.is_closed | PC_BYTES * bool(interface._port.received)
        return before ^ seen

    monkeypatch.setattr(virtual, "Interface", functools.partial(Interface, lookout=lookout))
    interface = virtual.VirtualInterface()
    return Pc(interface)


def test_no_task_runs_in_the_ground_state(pc):
    pc.start().ask("N6")
    pc.wait(200)
    assert not any(pc.interface.board.run_next(now) for now in range(pc.interface.now_us // 1000, 5000))


def test_it_hears_every_line_of_a_long_run_and_those_after_a_pause(pc):
    pc.start()
    assert pc.ask(*["N5"] * 100, "N4") == [RUNNING]
    for pause_ms in range(8):
        pc.wait(pause_ms)
        assert pc.ask("N4") == [RUNNING]


@pytest.mark.parametrize("off_ms", range(1, 6))
def test_it_hears_again_after_dtr_was_off_in_the_middle_of_a_run(pc, off_ms):
    pc.start().interface.line.send(b"N5\r" * 20)
    pc.interface.run_ms(5)
    pc.interface.dtr.is_closed = False
    pc.interface.run_ms(off_ms)
    pc.interface.dtr.is_closed = True
    assert pc.interface.board.state == GROUND
    pc.wait(100)
    pc.start()


def test_the_watchdog_works_again_after_it_was_off(pc):
    pc.start().ask("N7")
    assert pc.wait(3000) == []
    pc.ask("N8")
    assert (pc.wait(900), pc.wait(100)) == ([], [STOPPED])


@pytest.mark.parametrize("apart_ms", [1, 7, 40])
def test_late_polls_do_not_stretch_the_watchdog(pc, apart_ms):
    interface = pc.start().interface
    interface.line.send(b"N5\r")
    interface.run_ms(3)
    now = interface.now_us // 1000
    for passed_ms in range(apart_ms, 1100, apart_ms):
        interface.board.poll(now + passed_ms)
        if not 995 < passed_ms < 1000:
            assert (interface.board.state == NORMAL) == (passed_ms < 1000)
