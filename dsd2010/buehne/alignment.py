"""The verdict on whether a locomotive may drive on and off the bridge. Every output repeats it."""

from dsd2010.buehne.drive.travel import Travel
from dsd2010.buehne.effects.signals import Signals
from dsd2010.buehne.orders import Orders
from dsd2010.core.registers import F_PIT_FAULT


class Alignment:
    def __init__(self, orders: Orders, travel: Travel, signals: Signals) -> None:
        self._orders = orders
        self._travel = travel
        self._position = travel.position
        self._signals = signals
        self.is_aligned = False

    def judge(self) -> None:
        """Signals that show any white turn red at once if the bridge is not aligned."""
        self.is_aligned = self._position.is_centred and self._is_fit_to_drive_on()
        if not self.is_aligned and self._signals.is_white():
            self._signals.show_red_now()

    def is_pending(self) -> bool:
        """Whether a look at the mark, or the pit's next frame, may yet make the bridge aligned."""
        orders = self._orders
        is_pit_behind = orders.is_pit_heard and orders.position_at_pit != self._position.number
        return self._position.is_centred and (is_pit_behind or not self._travel.watch.has_looked)

    def _is_fit_to_drive_on(self) -> bool:
        """The pit must have heard of the position, or the polarity may be wrong."""
        orders = self._orders
        number = self._position.number
        has_fault = self._travel.fault or orders.flags_03 & F_PIT_FAULT
        is_in_step = orders.position_at_pit == number and number <= orders.position_count()
        return self._travel.watch.sees_middle and is_in_step and not has_fault
