"""The emulated pit holds throttle 3 of the virtual SFR controller."""

import pytest

from dsd2010.tools.bench.benchmark import heap_in_use
from dsd2010.tools.neighbours.sfr.virtual_controller import VirtualController

pytestmark = [pytest.mark.chip, pytest.mark.long]


def test_the_throttle_is_held_for_a_step_and_the_heap_does_not_grow(bench):
    table = bench(pit={0xBD: 3, 0xBF: 200})  # that limit is in flash already, as it is after the first move
    controller = VirtualController()
    controller.join(table)
    throttle = controller.throttles[3]
    throttle.limit, throttle.target, throttle.acceleration_s, throttle.braking_s = 200, 60, 0, 1
    table.run_until(lambda: table.status.position == 1, 3)
    table.send_serial(bytes.fromhex("F1 74 00"))
    table.run_until(lambda: table.status.pit_cells, 0.3)
    assert (throttle.actual, table.sfr.baud) == (60, pytest.approx(38400, rel=0.01))

    heap = heap_in_use(table)[0]
    table.send_serial(bytes.fromhex("C4 02 00 C1 40 40"))
    table.run_until(lambda: table.status.is_active or table.turntable.duty, 1.5)
    assert (throttle.target, throttle.actual, throttle.limit) == (0, 0, 0)
    throttle.target = 99
    table.send_serial(bytes.fromhex("F1 74 00"))
    table.run_until(lambda: table.status.pit_cells[0xF4] == 0x02, 0.3)

    table.run_until(lambda: throttle.limit, 4)
    assert table.turntable.is_at_rest
    assert table.turntable.angle == pytest.approx(7.5, abs=0.2)
    assert (throttle.target, throttle.actual, throttle.limit) == (0, 0, 200)
    assert heap_in_use(table)[0] == heap
