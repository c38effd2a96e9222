"""Ends a calibration when anybody stops the bridge, even while the motor is off."""

from collections.abc import Callable
from contextlib import suppress

from dsd2010.core import pc_commands, pit_cells
from dsd2010.core.cell_table import UNUSED
from dsd2010.tools.calibrate.remote import Remote
from dsd2010.tools.client import Client, PitPort
from dsd2010.tools.client.beat import Beat
from dsd2010.tools.client.status import VERSION_CELL
from dsd2010.tools.errors import UserError


class StopWatch:
    """A `PitPort` that raises UserError as soon as the pit has had a stop since it was made.

    It keeps asking for cell STOPPED, which is also the sign of life for direct drive.
    """

    def __init__(self, port: PitPort) -> None:
        self._port = port
        self._client = Client(port)
        self._beat = Beat(port.status)
        self.status = port.status
        self.send_serial = port.send_serial
        self._client.read_cells([VERSION_CELL], of_pit=True)
        # Cell STOPPED and the report of alignment came with the same firmware.
        self._has_cell = self.status.can_tell_alignment
        self.status.pit_cells.pop(pit_cells.STOPPED, None)
        if self._has_cell:  # not with `write_cells`, whose second try would wipe out a new stop
            self._client.send(pc_commands.WRITE_PIT_CELL, pit_cells.STOPPED, UNUSED)

    def check(self) -> None:
        """Ask now, and wait for the answer."""
        if self._has_cell:
            self._client.read_cells([pit_cells.STOPPED], of_pit=True)
            self._look()

    def run(self, seconds: float) -> None:
        with suppress(TimeoutError):
            self.run_until(lambda: False, seconds)

    def run_until(self, condition: Callable[[], object], timeout_s: float) -> None:
        def is_over() -> object:
            if self._has_cell:
                self._look()
                if self._beat.is_due():
                    self._client.keep_alive()
            return condition()

        self._port.run_until(is_over, timeout_s)

    def _look(self) -> None:
        if self.status.pit_cells.get(pit_cells.STOPPED) == pit_cells.ON:
            raise UserError("A stop has ended the calibration. The settings stay as they were.")


class WatchedRemote(Remote):
    """It checks before each start, and again after it, as a stop can slip in between."""

    def __init__(self, watch: StopWatch) -> None:
        super().__init__(watch)
        self._check = watch.check

    def start(self, position: int, direction: int) -> None:
        self._check()
        super().start(position, direction)
        self._check()

    def drive(self, duty: int, direction: int, *, has_load_control: bool = False) -> None:
        self._check()
        super().drive(duty, direction, has_load_control=has_load_control)
        self._check()
