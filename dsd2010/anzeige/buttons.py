"""The buttons without their bounce."""

from dsd2010.anzeige.ports import ALL_BUTTONS


class Buttons:
    """A button changes when three looks in a row agree. One that is down at power-up is never `pressed`."""

    def __init__(self) -> None:
        self._last = ALL_BUTTONS
        self._before_last = ALL_BUTTONS
        self.down = ALL_BUTTONS
        self.pressed = 0  # by the last look

    def look(self, closed: int) -> None:
        always = closed & self._last & self._before_last
        ever = closed | self._last | self._before_last
        self._before_last = self._last
        self._last = closed
        self.pressed = always & ~self.down
        self.down = self.down & ever | always
