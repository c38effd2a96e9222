"""From a user's words to the command byte and parameter of an OM32 message."""

from dataclasses import dataclass

from dsd2010.core import om32
from dsd2010.om32 import commands
from dsd2010.om32.commands import G
from dsd2010.tools.errors import UserError

_TIMES_PER_S = 60
_LONGEST_YELLOW = 127
_LEVELS = len(commands.LINEAR_PERCENT)
_COUNTS = range(2, 8)

# Seconds of a fade or level pulse: bit G and the time's index. Where both give a time, G stays clear.
DELAYS = {
    tenths * factor / 10: (flag, index)
    for factor, flag in ((2, G), (1, 0))
    for index, tenths in enumerate(commands.DELAY_TENTHS)
}


@dataclass(frozen=True)
class Order:
    command: int
    parameter: int

    def glowing(self) -> "Order":
        return Order(self.command | G, self.parameter)

    def message(self, module: int, output: int, *, is_repeated: bool = True) -> bytes:
        check_range("The module", module, range(om32.MODULES))
        check_range("The output", output, range(om32.OUTPUTS))
        both = bytearray(2 * om32.LENGTH)
        om32.encode(both, module, self.command, output, self.parameter)
        return bytes(both if is_repeated else both[: om32.LENGTH])


def timed(command: int, seconds: float) -> Order:
    longest = _LONGEST_YELLOW if command == commands.SIGNAL else commands.LONGEST_TIME
    time = seconds * _TIMES_PER_S
    if not (time == 0 or 0.5 < time < longest + 0.5):
        raise UserError(
            f"The time must be 0, or {1 / _TIMES_PER_S:.2f} to {longest / _TIMES_PER_S:.2f} seconds, "
            f"not {seconds:g}."
        )
    return Order(command, round(time))


def level(step: int, seconds: float, *, is_log: bool, is_pulse: bool) -> Order:
    check_range("The level", step, range(_LEVELS))
    if seconds not in DELAYS:
        choice = ", ".join(f"{each:g}" for each in sorted(DELAYS))
        raise UserError(f"An OM32 has no time of {seconds:g} seconds for a level. Choose from: {choice}.")
    flag, index = DELAYS[seconds]
    if is_pulse:
        command = commands.LEVEL_PULSE_LOG if is_log else commands.LEVEL_PULSE_LINEAR
    else:
        command = commands.LEVEL_LOG if is_log else commands.LEVEL_LINEAR
    return Order(command | flag, index * _LEVELS + step)


def clone(source: int) -> Order:
    """Parameter 0 means the output itself, so output 0 is named as 32."""
    check_range("The source", source, range(om32.OUTPUTS))
    return Order(commands.CLONE, source or om32.OUTPUTS)


def multibit(pattern: str, *, is_dark_first: bool = False, is_at_once: bool = False) -> Order:
    """`pattern` has a digit for each output, the first output first."""
    if len(pattern) not in _COUNTS or set(pattern) - {"0", "1"}:
        raise UserError(f"The pattern must be 2 to 7 digits, each 0 or 1, not {pattern!r}.")
    bits = int(pattern[::-1], 2)
    if len(pattern) < 6:
        options = commands.DARK_FIRST * is_dark_first | commands.AT_ONCE * is_at_once
        return Order(commands.MULTIBIT_2 + len(pattern) - 2, bits | options)
    six = commands.MULTIBIT_6_DARK if is_dark_first else commands.MULTIBIT_6
    return Order((commands.MULTIBIT_6_AT_ONCE if is_at_once else six) + len(pattern) - 6, bits)


def multiblink(count: int, seconds: float) -> Order:
    check_range("The count", count, _COUNTS)
    return timed(commands.MULTIBLINK_2 + count - 2, seconds)


def check_range(what: str, value: int, allowed: range) -> None:
    if value not in allowed:
        raise UserError(f"{what} must be {allowed[0]} to {allowed[-1]}, not {value}.")
