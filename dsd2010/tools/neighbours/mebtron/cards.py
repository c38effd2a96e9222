"""The cards on the bus. The definition does not describe them, so they are as simple as it allows."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from dsd2010.tools.sim.ports import Switch

ONE_WAY = range(50)
TWO_WAY = range(50, 150)
OPEN_BUS = 0xFF  # the data lines have pull-ups


class Card(ABC):
    """It keeps the byte last written to its address."""

    def __init__(self) -> None:
        self.value = 0

    @abstractmethod
    def describe(self) -> str: ...


class OneWayCard(Card):
    @property
    def speeds(self) -> tuple[int, int]:
        """Of the odd and of the even throttle."""
        return self.value & 0x0F, self.value >> 4

    def describe(self) -> str:
        return "one-way throttles, steps {} and {}".format(*self.speeds)


class TwoWayCard(Card):
    def describe(self) -> str:
        direction = "reverse" if self.value & 0x80 else "forward"
        return f"two-way throttle, step {self.value & 0x0F}, voltage {self.value >> 4 & 7}, {direction}"


class TurnoutCard(Card):
    def describe(self) -> str:
        return f"turnouts and signals {self.value:08b}"


class Cards:
    """An occupancy card answers at each throttle's address. Turnout cards fill the addresses above.

    A reset clears the throttles and leaves the turnouts. While it lasts, no card takes a byte.
    """

    def __init__(self, one_way: range = ONE_WAY, two_way: range = TWO_WAY) -> None:
        self.throttles: dict[int, Card] = {address: OneWayCard() for address in one_way}
        self.throttles |= {address: TwoWayCard() for address in two_way}
        self.turnouts: dict[int, Card] = {address: TurnoutCard() for address in range(two_way.stop, 256)}
        self.occupancy = dict.fromkeys(self.throttles, 0)
        self.overheat = Switch()
        self.short_circuit = Switch()
        self.emergency_stop = Switch()
        self.is_in_reset = True
        self.on_change: Callable[[str], None] = lambda _text: None

    def set_reset(self, is_in_reset: bool) -> None:
        if is_in_reset != self.is_in_reset:
            self.is_in_reset = is_in_reset
            for card in self.throttles.values():
                card.value = 0
            self.on_change(self._describe_reset())

    def read(self, address: int) -> int:
        return self.occupancy.get(address, OPEN_BUS)

    def write(self, address: int, value: int) -> None:
        card = self.throttles.get(address) or self.turnouts.get(address)
        if card and not self.is_in_reset and card.value != value:
            card.value = value
            self.on_change(f"card {address}: {card.describe()}")

    def describe(self) -> list[str]:
        """The reset, and every card that is not at 0."""
        outputs = self.throttles | self.turnouts
        return [
            self._describe_reset(),
            *(f"card {address}: {card.describe()}" for address, card in outputs.items() if card.value),
            *(f"card {address}: occupancy {value:08b}" for address, value in self.occupancy.items() if value),
        ]

    def _describe_reset(self) -> str:
        return "bus: in reset, all trains stand" if self.is_in_reset else "bus: reset released"
