"""An LED that flashes for each message of its kind."""

from dsd2010.core.compat import const
from dsd2010.core.ports import Output
from dsd2010.core.schedule import UNTIL_WOKEN
from dsd2010.core.ticks import ticks_diff

FLASH_MS = const(50)


class Led:
    def __init__(self, pin: Output) -> None:
        self._pin = pin
        self._since = 0
        self.is_lit = False

    def flash(self, now: int) -> None:
        self._since = now
        self.is_lit = True
        self._pin.value(1)

    def end_flash(self, now: int) -> int:
        """Once its time is over. Returns how long to wait for that."""
        lit_ms = ticks_diff(now, self._since)
        if self.is_lit and 0 <= lit_ms < FLASH_MS:
            return FLASH_MS - lit_ms
        self.switch_off()
        return UNTIL_WOKEN

    def switch_off(self) -> None:
        self.is_lit = False
        self._pin.value(0)
