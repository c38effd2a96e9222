"""Which OM32 outputs are the relay and the signal of which track. Tracks count from 1."""

from dsd2010.core.cell_table import UNUSED
from dsd2010.core.compat import const
from dsd2010.core.om32 import MODULES, OUTPUTS
from dsd2010.core.pit_cells import AKT, BY_TRACK, ON, RELAY_MODULE, SIGNAL_MODULE

MOST_TRACKS = const(48)
NO_TRACK = const(0)
SIGNAL_OUTPUTS = const(2)  # red, then green


class TrackPlan:
    """Outputs run on from one module to the next. Relays and signals never share a module."""

    def __init__(self, cells: bytearray) -> None:
        self._cells = cells
        self._is_by_track = cells[BY_TRACK] == ON
        relays = self.relay_module = 0 if cells[RELAY_MODULE] == UNUSED else cells[RELAY_MODULE]
        signals = self.signal_module = cells[SIGNAL_MODULE]
        relays_end = signals if relays < signals < MODULES else MODULES
        signals_end = relays if signals <= relays < MODULES else MODULES
        self.relay_count = max(0, min(MOST_TRACKS, (relays_end - relays) * OUTPUTS))
        self.signal_count = max(0, min(MOST_TRACKS, (signals_end - signals) * OUTPUTS // SIGNAL_OUTPUTS))

    def track_of(self, position: int) -> int:
        """NO_TRACK if the position is not in use."""
        index = position - 1
        if not (0 <= index < MOST_TRACKS and self._cells[AKT[index >> 3]] >> (index & 7) & 1):
            return NO_TRACK
        if not self._is_by_track:
            return position
        track = 0
        for row in range((index >> 3) + 1):
            in_use = self._cells[AKT[row]]
            if row == index >> 3:
                in_use &= (2 << (index & 7)) - 1
            while in_use:
                in_use &= in_use - 1
                track += 1
        return track

    def track_served(self, position: int, count: int) -> int:
        """The track at the bridge's position; where there is none, the one at its other end."""
        track = self.track_of(position)
        if track or count & 1:
            return track
        return self.track_of((position - 1 + (count >> 1)) % count + 1)
