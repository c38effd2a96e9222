"""The millisecond count wraps every 12.4 days, and a difference of two counts turns negative after 6.2."""

import functools
import random
from collections.abc import Callable

from dsd2010.core import bridge_cells as cell
from dsd2010.core.registers import F_RM_01, LEFT, RIGHT
from dsd2010.core.ticks import TICKS_MAX
from dsd2010.tools.bench.quick import QUICK_CELLS
from dsd2010.tools.dev.soak import cells, rail
from dsd2010.tools.dev.soak.table import SoakTable, quick_flashes
from dsd2010.tools.dev.soak.verdict import Figures, expect

_PERIOD_MS = TICKS_MAX + 1
_DAY_MS = 86_400_000
_MONTH_MS = 31 * _DAY_MS
_HOP_MS = _PERIOD_MS // 4
_ALL_WAITS = QUICK_CELLS | dict.fromkeys((cell.VD, cell.T1, cell.T2, cell.T3, cell.T4, cell.T5), 1)
_LATER_BY_AT_MOST_MS = 350  # the documented mode's cycle


def _table(is_fast: bool, first_tick: int) -> SoakTable:
    table = SoakTable(random.Random(0), quick_flashes(is_fast, _ALL_WAITS), dips=(3,), first_tick=first_tick)
    for processor in table.processors.values():
        processor.stall_ms = 45
    return table


@functools.lru_cache(maxsize=3)
def _recording(is_fast: bool, first_tick: int) -> list[tuple[object, ...]]:
    """All outputs in each millisecond of a move, but for the LEDs, which blink by the count itself."""
    table = _table(is_fast, first_tick)
    model = table.turntable
    serial = bytearray()
    table.on_serial_byte = serial.append
    recording: list[tuple[object, ...]] = []

    def record() -> None:
        lamps = table.signal_white.brightness, table.signal_red.brightness, table.flash_light.is_high
        writes = [processor.writes for processor in table.processors.values()]
        recording.append((model.duty, model.angle, lamps, writes, bytes(serial), table.feedback.data))
        serial.clear()

    table.devices.append(record)
    table.catch_up()
    table.contacts[0].close()
    table.send_rail(rail.key_levels(rail.LIGHT_KEY, True, False) + 2 * rail.track_levels(3, False))
    table.run(0.3)
    table.contacts[0].open()
    table.finish_move()
    table.expect_arrival(3)
    table.remote.drive(60, LEFT)
    table.run_until(lambda: model.duty, 3)
    table.run(0.2)
    table.remote.stop()
    return recording


def run_wraps(chance: random.Random, wraps: int) -> Figures:
    """Spread evenly, so that each state of the sequence has its share."""
    figures = Figures()
    is_fast = chance.random() < 0.5
    usual = _recording(is_fast, _PERIOD_MS - _DAY_MS)
    for index in range(wraps):
        at_ms = 1 + int((index + chance.random()) * len(usual) / wraps)
        expect(_recording(is_fast, _PERIOD_MS - at_ms) == usual, f"a wrap after {at_ms} ms changes the move")
        figures.add("wraps")
    return figures


def _use_everything(table: SoakTable) -> dict[str, int]:
    """Ends at position 1 with the light off, as it began. Returns how long each thing took."""
    model = table.turntable
    times: dict[str, int] = {}

    def time(name: str, until: Callable[[], object]) -> None:
        began = table.now_us
        table.run_until(until, 10)
        times[name] = (table.now_us - began) // 1000

    table.send_rail(rail.key_levels(rail.LIGHT_KEY, True, False))
    time("light", lambda: table.house_light.is_high)
    table.contacts[0].close()
    time("contact", lambda: table.status.flags_02 & F_RM_01)
    table.contacts[0].open()
    time("contact's end", lambda: not table.status.flags_02 & F_RM_01)
    for board, processor in table.processors.items():
        address = cells.HARMLESS[board][0]
        value = cells.settings_in(processor, board)[address] ^ 1
        table.send_serial(cells.write_commands(board, {address: value}))
        table.run(0.8)
        expect(cells.settings_in(processor, board)[address] == value, f"{board} does not save")
    for name, target in (("rail", 2), ("hand switch", 3), ("PC", 1)):
        if name == "rail":
            table.send_rail(rail.key_levels(rail.STEP_KEY, False, False))
        elif name == "PC":
            table.remote.start(target, LEFT)
        else:
            table.hand_contact.is_closed = True
            table.run(0.1)
            table.hand_contact.is_closed = False
        time(f"{name}: flash light", lambda: table.flash_light.is_high)
        time(f"{name}: start", lambda: model.duty)
        time(f"{name}: F_DONE", lambda: table.status.is_done)
        time(f"{name}: F_DONE's end", lambda: not table.status.is_done)
        table.expect_arrival(target)
    table.remote.set_direction(RIGHT)
    table.send_rail(rail.key_levels(rail.LIGHT_KEY, False, False))
    time("dark", lambda: not table.house_light.is_high)
    table.run(0.8)
    return times


def run_gaps(chance: random.Random, gaps: int) -> Figures:
    """The count hops, and the boards run between hops: what they renew stays fresh, and the rest ages."""
    figures = Figures()
    is_fast = chance.random() < 0.5
    table = _table(is_fast, 0)
    table.catch_up()
    usual = _use_everything(table)
    for _ in range(gaps):
        near_a_turn = chance.randint(1, 4) * _PERIOD_MS // 2 + chance.randint(-12_000, 2000)
        gap_ms = chance.choice((near_a_turn, near_a_turn, _MONTH_MS, chance.randrange(_MONTH_MS)))
        starts = table.starts
        for done_ms in range(0, gap_ms, _HOP_MS):
            table.skip_ticks(min(_HOP_MS, gap_ms - done_ms))
            table.catch_up()
        expect(table.starts == starts and not table.status.errors(), f"{gap_ms} ms at rest: {table.status}")
        for name, took_ms in _use_everything(table).items():
            expect(
                abs(took_ms - usual[name]) <= _LATER_BY_AT_MOST_MS,
                f"after {gap_ms} ms at rest, {name} takes {took_ms} ms, not {usual[name]}",
            )
        figures.add("idle gaps")
        figures.peak("days long", gap_ms // _DAY_MS)
    return figures
