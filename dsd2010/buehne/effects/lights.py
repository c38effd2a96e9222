"""The house light and the flash light. Cell ST keeps both for the next power-up."""

from dsd2010.buehne.orders import Orders
from dsd2010.core.bridge_cells import PB1, SINGLE_FLASH, ST, ST_FLASH, ST_LIGHT
from dsd2010.core.compat import const
from dsd2010.core.ports import Output
from dsd2010.core.registers import F_FLASH, F_LIGHT_ON
from dsd2010.core.schedule import UNTIL_WOKEN
from dsd2010.core.store import Store
from dsd2010.core.ticks import ticks_diff

FLASH_PERIOD_MS = const(1000)
FLASH_MS = const(64)
SECOND_FLASH_AT_MS = const(192)


class Lights:
    def __init__(self, house: Output, flash: Output, orders: Orders, store: Store) -> None:
        self._house = house
        self._flash = flash
        self._orders = orders
        self._store = store
        self._switched_on = store.cells[ST] & (ST_LIGHT | ST_FLASH)
        self._is_flashing = False
        self._period_began = 0
        self.steady_for_ms = UNTIL_WOKEN  # after a poll: until the flash light changes
        # Until the pit says otherwise
        orders.flags_01 = F_LIGHT_ON if self._switched_on & ST_LIGHT else 0
        orders.flags_03 = F_FLASH if self._switched_on & ST_FLASH else 0
        house.value(self._switched_on & ST_LIGHT)

    def poll(self, now: int, is_warning: bool) -> None:
        orders = self._orders
        switched_on = ST_LIGHT if orders.flags_01 & F_LIGHT_ON else 0
        if orders.flags_03 & F_FLASH:
            switched_on |= ST_FLASH
        if switched_on != self._switched_on:
            self._switched_on = switched_on
            self._house.value(switched_on & ST_LIGHT)
            self._store.write(ST, switched_on)
        if is_warning or switched_on & ST_FLASH:
            self._flash.value(int(self._is_flash_lit(now)))
        elif self._is_flashing:
            self._is_flashing = False
            self.steady_for_ms = UNTIL_WOKEN
            self._flash.value(0)

    def _is_flash_lit(self, now: int) -> bool:
        into = ticks_diff(now, self._period_began)
        if not self._is_flashing or into >= FLASH_PERIOD_MS:
            self._is_flashing = True
            self._period_began = now
            into = 0
        is_double = not self._store.cells[PB1] & SINGLE_FLASH
        began = SECOND_FLASH_AT_MS if is_double and into >= SECOND_FLASH_AT_MS else 0
        is_lit = into < began + FLASH_MS
        following = SECOND_FLASH_AT_MS if is_double and not began else FLASH_PERIOD_MS
        self.steady_for_ms = (began + FLASH_MS if is_lit else following) - into
        return is_lit
