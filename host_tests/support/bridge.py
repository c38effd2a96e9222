"""A virtual turntable that watches its bridge every millisecond. Names and numbers are from 5.2 and 5.4."""

import functools
import random
from collections import namedtuple

from dsd2010.core import bridge_cells
from dsd2010.core.counters import Counters
from dsd2010.core.store import Store
from dsd2010.tools.calibrate.procedure import calibrate
from dsd2010.tools.calibrate.remote import Remote
from dsd2010.tools.sim.model.motor_types import MOTORS
from dsd2010.tools.sim.model.sensor import ReflexSensor
from dsd2010.tools.sim.model.turntable import Turntable
from dsd2010.tools.sim.ports import MemoryFiles
from dsd2010.tools.sim.table import VirtualTable
from host_tests.support.pit import GO, Table

_ROWS = {
    0x00: "PP V1L V1R VM VC VD AP VOL PB1 PB2",
    0x0C: "FS FBL FT FBR ST V2L V2R T1 T2 T3 T4 T5 TB TF TG TINC RM_MAX LR_DLY SUSI_SLOW SUSI_FAST ID IL IR",
    0x30: "PD",
    0x33: "T5_DBG DBG",
    0x40: "ISL ISR TSL TSR TFL TFR CAL",
}
ADDRESSES = {name: at for first, row in _ROWS.items() for at, name in enumerate(row.split(), first)}
QUICK = dict.fromkeys(("VD", "T1", "T2", "T3", "T4", "T5"), 1)

# R_STAT_FLAG_02
ACTIVE, HALL, TURNING, DONE = 0x01, 0x02, 0x20, 0x40
# R_ERRORCODE_02
E2, E3, E4, E5, E6, E7, E8, UNKNOWN = (1 << bit for bit in range(8))

RIGHT, LEFT = 1, -1
DEBUG_ON = "C2 40 40"

Sample = namedtuple("Sample", "ms state duty angle white red flash sound flags")


class WatchedTable(Table):
    """Fails at once on what must never happen. `log` has a Sample for each millisecond."""

    _play = VirtualTable._play  # keeping the wire's frames takes time

    def __init__(self, *arguments, **options):
        self.log = []
        super().__init__(*arguments, **options)
        write = self.files.write

        def write_at_rest(name, data):
            assert self.turntable.is_at_rest or not name.startswith("buehne"), "flash written under way"
            write(name, data)

        self.files.write = write_at_rest

    @property
    def state(self):
        return self.bridge.sequence.state

    @property
    def aspect(self):
        aspects = {(1.0, 0.0): "white", (0.0, 1.0): "red"}
        return aspects.get((round(self.signal_white.brightness, 2), round(self.signal_red.brightness, 2)))

    def set(self, **cells):
        self.write_bridge({ADDRESSES[name]: value for name, value in cells.items()})

    def start(self, target, direction=RIGHT):
        self.send(f"C4 {target:02X} 00", "C1 02 02" if direction == LEFT else "C1 00 02", GO, wait=0)

    def move(self, target, direction=RIGHT):
        """Returns the samples of the move."""
        first = len(self.log)
        self.start(target, direction)
        self.run_until(lambda: self.state, 2)
        self.settle()
        return self.log[first:]

    def drive(self, duty, direction=RIGHT, *, load_control=False, wait=0.5):
        self.send(f"A0 {duty:02X} {0x81 | (direction == LEFT) << 1 | load_control << 2:02X}", wait=wait)

    def halt(self):
        """Ends direct drive."""
        self.send("A0 00 80")
        self.settle()

    def reach(self, state):
        self.run_until(lambda: self.state == state, 30)

    def reach_angle(self, degrees):
        self.run_until(lambda: abs(self.turntable.angle) >= degrees, 30)

    def settle(self, timeout_s=90):
        """Until the bridge is idle and RS232 has said all about it."""
        self.run_until(lambda: not (self.state or self.status.is_active), timeout_s)
        self.run(0.4)

    def shown(self, choice):
        """What debug mode shows for a value of DBG."""
        self.set(DBG=choice)
        self.send(DEBUG_ON, wait=0.8)
        return self.status.sensor

    def has_arrived_at(self, position):
        seen = (self.turntable.position, self.status.position, self.status.errors_02, self.aspect)
        return seen == (position, position, 0, "white") and abs(self.turntable.degrees_from_mark) < 0.15

    def _run_millisecond(self):
        super()._run_millisecond()
        table, white, sent = self.turntable, self.signal_white.brightness, self.sound.sent
        assert not table.relay_switches_under_power, "relay switched under way"
        assert not white or table.is_at_rest, "white under way"
        sound = sent[-1] if sent and len(sent[-1]) == 4 else bytes.fromhex("24 00 60 00")
        self.log.append(
            Sample(
                self.now_us // 1000,
                self.bridge.sequence.state,
                round(table.duty * 127),
                table.angle,
                white,
                self.signal_red.brightness,
                self.flash_light.is_high,
                sound,
                self.status.flags_02,
            )
        )


def table_with(*, position=1, motor="fleischmann-2", dips=(), seed=0, **cells):
    """A quick table with these cells in its bridge's flash, just after start-up."""
    files = MemoryFiles()
    store = Store(files, bridge_cells.TABLE, Counters(), 1)
    for name, value in (QUICK | {"PP": position - 1} | cells).items():
        store.write(ADDRESSES[name], value)
    store.save()
    sensor = ReflexSensor(noise=random.Random(seed))
    table = WatchedTable(Turntable(MOTORS[motor], sensor, angle=(position - 1) * 7.5), files=files, dips=dips)
    table.run(0.4)
    return table


@functools.cache
def calibration():
    """The cells that calibration proposes for Fleischmann #2, by name."""
    proposed = calibrate(Remote(table_with()), lambda _: None).proposed
    return {name: proposed[address] for name, address in ADDRESSES.items() if address in proposed}


def calibrated_table(**options):
    return table_with(**calibration() | options)


def during(samples, *states):
    return [sample for sample in samples if sample.state in states]


def changes(values):
    """Without immediate repeats."""
    values = list(values)
    return [value for before, value in zip([object(), *values], values, strict=False) if value != before]
