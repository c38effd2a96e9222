"""Flash writes that stop a board for 400 ms, while the rail or a PC port is as busy as it can be."""

import random

from dsd2010.core import bridge_cells, pit_cells
from dsd2010.core.cell_table import CELL_COUNT
from dsd2010.core.counters import OVERFLOWS, RAIL_PACKETS
from dsd2010.core.registers import LEFT, RIGHT
from dsd2010.tools.dev.soak import cells, rail
from dsd2010.tools.dev.soak.table import BRIDGE, PIT, SoakTable, quick_flashes
from dsd2010.tools.dev.soak.verdict import Figures, expect

STALL_MS = 400

_OPTION_CELLS = range(0xB0, 0xC0)  # of the pit; they would switch the port or the wire over


def _stalling_table(chance: random.Random, is_fast: bool, dips: tuple[int, ...] = ()) -> SoakTable:
    table = SoakTable(chance, quick_flashes(is_fast), dips=dips)
    table.catch_up()
    for processor in table.processors.values():
        processor.stall_ms = STALL_MS
    table.devices.append(
        lambda: expect(not table.status.errors(), "a false fault: " + ", ".join(table.status.errors()))
    )
    return table


class _Station:
    """Keeps the rail full, and sends each command only once."""

    def __init__(self, table: SoakTable, chance: random.Random, is_motorola: bool) -> None:
        self._table = table
        self._chance = chance
        self._is_motorola = is_motorola
        self.packets = 0

    def send(self, levels: list[int]) -> None:
        self.packets += 1
        self._table.send_rail(levels)

    def fill(self) -> None:
        if self._table.rail_backlog_us < 2000:
            self.send(rail.foreign_levels(self._chance, self._is_motorola))


def run_rail(chance: random.Random, commands: int) -> Figures:
    figures = Figures()
    for _ in range(commands):
        is_motorola = chance.random() < 0.3
        table = _stalling_table(chance, chance.random() < 0.5, (2, 3) if is_motorola else (3,))
        station = _Station(table, chance, is_motorola)
        table.devices.append(station.fill)
        station.send(rail.key_levels(rail.LIGHT_KEY, True, is_motorola))  # both boards save that
        if chance.random() < 0.5:  # a second write of the bridge, at any distance from the first
            table.run(chance.uniform(0, 0.15))
            table.send_serial(cells.write_commands(BRIDGE, {bridge_cells.VOL: 1}))
        processor = table.processors[chance.choice((PIT, BRIDGE))]
        table.run_until(lambda processor=processor: processor.writing, 2)  # type: ignore[misc]
        table.run(chance.uniform(0, STALL_MS / 1000))
        direction = chance.choice((LEFT, RIGHT))
        target = table.ahead(direction)
        if direction == LEFT:
            station.send(rail.key_levels(rail.STEP_KEY, True, is_motorola))
        else:
            station.send(rail.track_levels(target, is_motorola))
        table.finish_move()
        table.expect_arrival(target)
        expect(table.house_light.is_high, "the light's command was lost")
        table.devices.remove(station.fill)
        table.run(0.05)
        table.run_until(lambda table=table: not table.processors[PIT].writing, 1)  # type: ignore[misc]
        table.run(0.2)
        heard = table.pit.counters[RAIL_PACKETS]
        expect(heard == station.packets, f"the pit heard {heard} of {station.packets} packets")
        figures.add("moves ordered in a stall")
        figures.add("stalls", sum(processor.writes for processor in table.processors.values()))
        figures.add("packets, all heard", heard)
    return figures


def run_cells(chance: random.Random, dumps: int) -> Figures:
    """A dump is all 256 cells of one board, or of one and then the other, with no pause."""
    figures = Figures()
    for _ in range(dumps):
        is_fast, is_usb = chance.random() < 0.6, chance.random() < 0.5
        table = _stalling_table(chance, is_fast)
        boards = chance.sample((PIT, BRIDGE), chance.randint(1, 2))
        changed_share = chance.choice((1.0, 0.02))  # with few changes, a board saves in mid-stream
        wanted = {board: cells.settings_in(table.processors[board], board) for board in boards}
        stream = b""
        for board, settings in wanted.items():
            for address in settings:
                is_option = board == PIT and address in _OPTION_CELLS
                if not is_option and (address == pit_cells.AKT[-1] or chance.random() < changed_share):
                    settings[address] = chance.randrange(256)
            stream += cells.write_commands(board, {at: settings.get(at, 0) for at in range(CELL_COUNT)})
        if is_usb:
            table.usb.received += stream  # USB holds the PC back and drops nothing
        else:
            table.send_serial(stream)
        table.run(2)
        _wait_for_last_write(table)
        where = f"{'USB' if is_usb else 'RS232'}, {table.serial_bytes_lost} bytes lost in the UART"
        for board, settings in wanted.items():
            wrong = cells.differences(cells.settings_in(table.processors[board], board), settings)
            expect(not wrong, f"{where}: {board}: {wrong}")
        expect(not table.pit.counters[OVERFLOWS] and not table.serial_bytes_lost, f"{where}, or in a queue")
        expect(not table.starts, "the motor started")
        figures.add("cells written", CELL_COUNT * len(boards))
        figures.add("of them on RS232", 0 if is_usb else CELL_COUNT * len(boards))
        figures.add("stalls", sum(processor.writes for processor in table.processors.values()))
    return figures


def _wait_for_last_write(table: SoakTable) -> None:
    """A read waits in the same queue as the writes."""
    table.send_serial(cells.read_command(BRIDGE, 0))
    table.run_until(lambda: table.status.bridge_cells, 200)
    table.run(0.5 + 2 * STALL_MS / 1000)
