"""What the learn button does. A press starts or ends learning; held, it sets a lost bridge to position 1."""

from dsd2010.core.button import Button
from dsd2010.core.cell_table import UNUSED
from dsd2010.core.compat import const
from dsd2010.core.pit_cells import DTC, LEARN, ON
from dsd2010.core.registers import F_ERR_RESET
from dsd2010.core.ticks import ticks_diff
from dsd2010.grube.link.cell_access import BRIDGE_PP
from dsd2010.grube.moves.site import Site

HELD_FROM_MS = const(2000)


class LearnKey:
    def __init__(self, button: Button, site: Site) -> None:
        self._button = button
        self._site = site
        self._pressed_at = 0
        self._may_set_position = False

    def is_at_rest(self) -> bool:
        return self._button.is_steady and not self._may_set_position

    def poll(self, now: int) -> None:
        site = self._site
        button = self._button
        if button.has_changed(now):
            self._may_set_position = button.is_down and site.cells[DTC] != ON  # there, holding it leaves DTC
            self._pressed_at = now
            if button.is_down:
                site.store.write(LEARN, UNUSED if site.cells[LEARN] == ON else ON)
        elif self._may_set_position and ticks_diff(now, self._pressed_at) >= HELD_FROM_MS:
            self._may_set_position = False
            bridge = site.bridge
            if bridge.errors & F_ERR_RESET and not (bridge.is_silent or site.control.may_be_moving()):
                site.cell_access.write_bridge(BRIDGE_PP, 0)
                site.store.write(LEARN, UNUSED)
                site.control.note_command()
