"""The bridge's light signals, which fade between white, dark and red."""

from dsd2010.core.bridge_cells import TIME_UNIT_MS, VD
from dsd2010.core.compat import const
from dsd2010.core.ports import Dimmer
from dsd2010.core.ticks import ticks_diff

# One scale, so that the two colours are never lit together
WHITE = const(0xFFFF)
DARK = const(0)
RED = const(-0xFFFF)

FADE_STEP_MS = const(8)
_LONGEST_STEP_MS = const(1000)  # keeps the arithmetic within small integers


class Signals:
    def __init__(self, white: Dimmer, red: Dimmer, cells: bytearray) -> None:
        self._white = white
        self._red = red
        self._cells = cells
        self._shown = DARK
        self._wanted = DARK
        self._polled_at = 0
        self.is_fading = False  # after a poll: it needs another in FADE_STEP_MS

    def fade_to(self, aspect: int) -> bool:
        """True once it is reached."""
        self._wanted = aspect
        return self._shown == aspect

    def is_red(self) -> bool:
        return self._shown < DARK

    def is_white(self) -> bool:
        return self._shown > DARK

    def show_red_now(self) -> None:
        self._wanted = RED
        self._show(RED)

    def poll(self, now: int) -> None:
        if self._shown != self._wanted:
            step = self._step_in(ticks_diff(now, self._polled_at) if self.is_fading else FADE_STEP_MS)
            self._show(min(max(self._wanted, self._shown - step), self._shown + step))
        self._polled_at = now
        self.is_fading = self._shown != self._wanted

    def _step_in(self, elapsed_ms: int) -> int:
        fade_ms = max(self._cells[VD] * TIME_UNIT_MS, 1)
        return min(elapsed_ms, _LONGEST_STEP_MS) * (WHITE + fade_ms - 1) // fade_ms

    def _show(self, shown: int) -> None:
        self._shown = shown
        # Squared, as the eye sees brightness.
        duty = (abs(shown) >> 8) * abs(shown) // 0xFF
        self._white.duty_u16(duty if shown > 0 else 0)
        self._red.duty_u16(duty if shown < 0 else 0)
