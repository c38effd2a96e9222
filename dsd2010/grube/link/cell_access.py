"""Reads and writes of both boards' cells. The PC ports bring them faster than they can be served."""

from dsd2010.core import pc_infos, wire_frames
from dsd2010.core.compat import const
from dsd2010.core.counters import OVERFLOWS, REFUSED, Counters
from dsd2010.core.pit_cells import HEARD_HIGH, HEARD_LOW, NOTHING_HEARD, ON, RESTART, STOPPED, STORE
from dsd2010.core.queue import Queue
from dsd2010.core.readings import Readings
from dsd2010.core.restarts import POWER_ON
from dsd2010.core.store import Store

RS232 = const(0)
USB = const(1)
_PIT = const(2)  # in place of a port

# As in core/bridge_cells.py, whose table is too big for the pit's heap
BRIDGE_PP = const(0x00)
BRIDGE_AP = const(0x06)

# `own_answer`, where it is no value
WAITING = const(-1)
UNANSWERED = const(-2)

WIRE_FRAME = const(0xFFFFFF)  # of a job; above it is the port that asked

_CAPACITY = const(512)  # every cell written and read back


class CellAccess:
    def __init__(self, store: Store, counters: Counters, restart_cause: int = POWER_ON) -> None:
        self._store = store
        self._counters = counters
        self._was_stopped = False
        self.for_bridge = Queue(_CAPACITY + 1)  # jobs, oldest first; one may be the pit's own
        self.for_port = (Queue(_CAPACITY), Queue(_CAPACITY))  # infos
        self.writes_waiting = 0
        self.own_answer = UNANSWERED  # to `read_for_pit`
        self.was_ap_written = False  # for whoever wants to know, and clears it
        self._readings = Readings(store, STORE, RESTART, restart_cause)
        self.readings = self._readings.values
        self.heard = NOTHING_HEARD  # shown in place of two cells, as it changes too often for flash

    def write_pit(self, address: int, value: int) -> None:
        self._store.write(address, value)
        if address == HEARD_LOW or address == HEARD_HIGH:
            self.heard = NOTHING_HEARD
        elif address == STOPPED:
            self._was_stopped = False

    def note_stop(self) -> None:
        self._was_stopped = True

    def read_pit(self, address: int, port: int) -> None:
        value = ON if address == STOPPED and self._was_stopped else self._readings.read(address)
        if self.heard != NOTHING_HEARD and (address == HEARD_LOW or address == HEARD_HIGH):
            value = self.heard & 0xFF if address == HEARD_LOW else self.heard >> 8
        self._put(self.for_port[port], pc_infos.info(pc_infos.PIT_CELL, address, value))

    def write_bridge(self, address: int, value: int) -> None:
        if self._put(self.for_bridge, wire_frames.cell_frame(wire_frames.WRITE_CELL, address, value)):
            self.writes_waiting += 1
            self.was_ap_written = self.was_ap_written or address == BRIDGE_AP

    def read_bridge(self, address: int, port: int) -> None:
        self._put(self.for_bridge, port << 24 | wire_frames.checked_frame(wire_frames.READ_CELL, address))

    def read_for_pit(self, address: int) -> None:
        """One at a time, and only while no job waits."""
        self.own_answer = WAITING
        self.read_bridge(address, _PIT)

    def finish_job(self, value: int) -> None:
        """`value` is what the oldest job's cell now holds."""
        job = self.for_bridge.take()
        if job >> 24 == _PIT:
            self.own_answer = value
        elif job >> 16 & 0xFF == wire_frames.READ_CELL:
            self._put(self.for_port[job >> 24], pc_infos.info(pc_infos.BRIDGE_CELL, job >> 8 & 0xFF, value))
        else:
            self.writes_waiting -= 1
            if value != job & 0xFF:
                self._counters.add(REFUSED)

    def drop_read(self) -> None:
        """Give up the oldest job, if it is a read."""
        if self.for_bridge.length and self.for_bridge.peek() >> 16 & 0xFF == wire_frames.READ_CELL:
            if self.for_bridge.take() >> 24 == _PIT:
                self.own_answer = UNANSWERED
            else:
                self._counters.add(OVERFLOWS)

    def drop_bridge_jobs(self) -> None:
        """A write kept for a bridge that comes back much later could set a position long untrue."""
        self._counters.add(OVERFLOWS, self.for_bridge.length - (self.own_answer == WAITING))
        self.for_bridge.length = self.writes_waiting = 0
        self.own_answer = UNANSWERED

    def _put(self, queue: Queue, item: int) -> bool:
        fits = queue.put(item)
        if not fits:
            self._counters.add(OVERFLOWS)
        return fits
