"""The ports that only the display board has, and the order of its buttons and LEDs."""

from dsd2010.core.compat import Protocol, const

# Bit 0 upwards
BUTTONS = ("step_left", "step_right", "turn", "light", "horn", "push")
STEP_LEFT = const(0x01)
STEP_RIGHT = const(0x02)
TURN = const(0x04)
LIGHT = const(0x08)
HORN = const(0x10)
PUSH = const(0x20)  # the encoder's
ALL_BUTTONS = const(0x3F)

LEDS = ("left", "right", "light", "fault")
LED_LEFT = const(0x01)
LED_RIGHT = const(0x02)
LED_LIGHT = const(0x04)
LED_FAULT = const(0x08)

LED_COLUMN = const(4)  # after the digits
COLUMNS = const(5)


class Matrix(Protocol):
    """The multiplexed digits, LEDs and buttons."""

    def show(self, column: int, lit: int) -> None:
        """Columns 0 to 3 are the digits from the left: bit 0 is segment a, bit 7 the dot."""

    def closed(self) -> int:
        """The buttons that were down in the newest scan, bounce and all."""


class Encoder(Protocol):
    def detents(self) -> int:
        """Since the last call. Clockwise is positive."""
