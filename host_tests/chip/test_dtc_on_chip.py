import pytest

from dsd2010.tools.bench.benchmark import heap_in_use
from dsd2010.tools.bench.probes import LoadMeter
from host_tests.support.dtc import DTC_CELL, EXAMPLE, OPEN, Pc, datagram, event

pytestmark = [pytest.mark.chip, pytest.mark.long]


def test_the_worked_example_passes_with_settings_that_cost_no_heap_and_no_flash(bench):
    table = bench(pit={DTC_CELL: 1}, bridge={0x00: 2})
    table.turntable.angle = 15
    pc = Pc(table)
    while not pc.heard and table.now_us < 2e6:
        pc.tell(OPEN)
        table.run(0.2)
    table.run(0.2)
    assert set(pc.take()) == {OPEN, event(0, 3)}
    assert table.rs232.baud == pytest.approx(19200, rel=0.01)
    pc.tell(datagram(21, 50, 60, 0), datagram(22, 100, 2, 1), datagram(25, 10))
    assert pc.until("193 025 000 088", 0.1) == ["193 021 000 084", "193 022 000 087", "193 025 000 088"]

    pit_heap = heap_in_use(table)[0]
    sent, expected = EXAMPLE[0]
    pc.tell(sent)
    assert pc.until(expected[-1], 4) == expected
    assert table.turntable.angle == pytest.approx(0, abs=0.2)

    sent, expected = EXAMPLE[1]
    pc.tell(sent)
    table.run_until(lambda: table.turntable.angle > 4, 2)
    assert table.turntable.duty == pytest.approx(0.6, abs=0.02)
    heap = heap_in_use(table)  # the bridge allocates only to note a move's start and end in flash
    meters = [LoadMeter(chip) for chip in (table.pit, table.bridge)]
    table.run_until(lambda: table.turntable.angle > 27, 3)
    print(f"heap {heap}, CPU {[round(meter.read(), 2) for meter in meters]}")
    assert heap_in_use(table) == heap
    assert pc.until(expected[-1], 3) == expected
    assert table.turntable.angle == pytest.approx(30, abs=0.2)

    sent, expected = EXAMPLE[2]
    pc.tell(sent)
    assert pc.until(expected[-1], 0.1) == expected
    assert heap_in_use(table)[0] == pit_heap

    stored = [data for name, data in table.bridge.files().items() if name.startswith("settings/")]
    assert [data[10 + 0x60 : 10 + 0x70] for data in stored] == [b"\xff" * 16] * 2
    assert 4 in [data[10] for data in stored]  # position 5: it has saved meanwhile
    assert len([name for name in table.pit.files() if name.startswith("settings/")]) == 1  # it has not
