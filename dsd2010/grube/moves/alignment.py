"""Whether the bridge is aligned. The pit repeats what it says, and judges only for one that cannot say."""

from dsd2010.core.cell_table import UNUSED
from dsd2010.core.pit_cells import ASTRAY, ON, RESTART
from dsd2010.core.registers import F_ASTRAY, F_DONE, F_TURN_ACTIVE, F_TURNING
from dsd2010.grube.moves.site import Site


class Alignment:
    """A bridge that cannot say is aligned from its F_DONE until it moves or fails.

    Cell ASTRAY keeps that doubt across restarts. Flash is written only when a move ends badly, before
    direct drive, and after the next good move.
    """

    def __init__(self, site: Site) -> None:
        self._site = site
        self._control = site.control
        self._bridge = site.bridge
        # A loop that fails or is stopped halts the bridge, and has no time to note it.
        self._is_astray = site.cells[ASTRAY] != UNUSED or RESTART in site.cell_access.readings
        self._flags = 0  # the bridge's, as last judged

    def holds(self, is_moving: bool, now: int = 0) -> bool:
        """Call after each frame of the bridge, and while it is silent. `now` is not used."""
        bridge = self._bridge
        if bridge.can_say:
            self._is_astray = True  # for an older bridge that takes its place
            if self._site.cells[ASTRAY] == ON:
                self._site.store.write(ASTRAY, UNUSED)
            is_astray = bridge.flags & (F_TURN_ACTIVE | F_ASTRAY) != 0
        else:
            is_astray = self._judge(is_moving)
        if is_astray or bridge.errors or not bridge.is_report_whole():
            return False
        return bridge.position <= bridge.position_count and not self._control.has_fault()

    def prepare_start(self) -> None:
        """Direct drive can end anywhere, even while the pit is off."""
        self._is_astray = True
        self._save()

    def _judge(self, is_moving: bool) -> bool:
        bridge = self._bridge
        control = self._control
        flags = bridge.flags
        if flags & F_TURN_ACTIVE or bridge.errors or control.outcome.was_cut():
            self._is_astray = True
        elif flags & ~self._flags & F_DONE:
            self._is_astray = False
        # The power is often cut after an emergency stop, so save as soon as the motor is off.
        has_halted = self._flags & ~flags & F_TURNING and control.is_halting()
        self._flags = flags
        if control.is_driving():
            self.prepare_start()
        elif bridge.is_version_known and (has_halted or not is_moving):
            self._save()
        return self._is_astray

    def _save(self) -> None:
        """A doubt goes to flash at once. Its end can wait for the next ordinary save."""
        site = self._site
        if site.cells[ASTRAY] != UNUSED:
            if not self._is_astray:
                site.store.write(ASTRAY, UNUSED)
        elif self._is_astray:
            site.save_cell(ASTRAY, ON)
