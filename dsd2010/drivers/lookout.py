"""One quick look at the chip's registers tells the schedule what has happened outside."""

from array import array

from dsd2010.core.compat import TYPE_CHECKING, const, micropython, ptr32

if TYPE_CHECKING:
    from collections.abc import Callable

    Sign = tuple[int, ...]  # what shows an event: one or more rows of the table

_GPIO_IN = 0xD0000004
_IO_BANK0_INTR0 = 0x400140F0  # four bits a pin, which are set whether or not it interrupts
_IS_LOW_OR_ROSE = const(0b1001)
_FELL_OR_ROSE = const(0b1100)

# The words of a row
_EVENT = const(0)
_ADDRESS = const(1)
_MASK = const(2)
_SEEN = const(3)  # the register's bits at the last look, or _FLAGS
_WORDS = const(4)
_FLAGS = const(0x3FFFFFFF)  # the register holds flags, which a write clears


def register_changes(event: int, address: int, mask: int = 0xFFFFFF) -> "Sign":
    return event, address, mask, 0


def pins_change(event: int, *pins: int) -> "Sign":
    """The chip's edge flags count too, as a task may have read a pin in a bounce between two looks."""
    sign = register_changes(event, _GPIO_IN, sum([1 << pin for pin in pins]))
    for register in sorted({pin >> 3 for pin in pins}):
        edges = sum([_FELL_OR_ROSE << 4 * (pin & 7) for pin in pins if pin >> 3 == register])
        sign += (event, _IO_BANK0_INTR0 + 4 * register, edges, _FLAGS)
    return sign


def pin_was_low(event: int, pin: int) -> "Sign":
    """The chip notes each edge, so no pulse is too short."""
    return event, _IO_BANK0_INTR0 + 4 * (pin >> 3), _IS_LOW_OR_ROSE << 4 * (pin & 7), _FLAGS


def lookout(*signs: "Sign") -> "Callable[[], int]":
    """A function that returns the events whose signs have shown since its last call."""
    table = array("I", [word for sign in signs for word in sign] + [0])

    @micropython.viper
    def look() -> int:
        words = ptr32(table)  # type: ignore[call-overload]
        events = 0
        row = 0
        while words[row + _EVENT] != 0:
            register = ptr32(words[row + _ADDRESS])
            bits = register[0] & words[row + _MASK]
            seen = words[row + _SEEN]
            if seen == _FLAGS:
                if bits != 0:
                    register[0] = bits
                    events |= words[row + _EVENT]
            elif bits != seen:
                words[row + _SEEN] = bits
                events |= words[row + _EVENT]
            row += _WORDS
        return events

    return look
