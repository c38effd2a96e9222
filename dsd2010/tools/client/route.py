"""Which way to turn, and how far, to bring an end of the bridge to a position."""

from dsd2010.core.registers import LEFT, RIGHT, stepped, steps_between
from dsd2010.tools.errors import UserError

DIRECTIONS = {"right": RIGHT, "left": LEFT}
ENDS = ("house", "far", "either")


def sign_of(direction: str) -> int:
    if direction not in DIRECTIONS:
        raise UserError(f"A direction is left or right, not {direction!r}.")
    return DIRECTIONS[direction]


def check_position(position: int, count: int) -> None:
    if type(position) is not int or not 1 <= position <= count:
        raise UserError(f"This table has the positions 1 to {count}, not {position!r}.")


def opposite(position: int, count: int) -> int:
    if count % 2:
        raise UserError(f"With {count} positions, none lies opposite another.")
    return stepped(position, count // 2, count)


def route(start: int, position: int, count: int, end: str, direction: str | None) -> tuple[int, int]:
    """The house end's target, and the direction. Of two ways that are as long, the one to the right."""
    check_position(position, count)
    if end not in ENDS:
        raise UserError(f"An end is house, far or either, not {end!r}.")
    targets = [] if end == "far" else [position]
    if end == "far" or (end == "either" and count % 2 == 0):
        targets.append(opposite(position, count))
    signs = (RIGHT, LEFT) if direction is None else (sign_of(direction),)
    ways = [(target, sign) for sign in signs for target in targets]
    return min(ways, key=lambda way: steps_between(start, way[0], way[1], count))
