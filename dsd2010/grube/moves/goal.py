"""Where a move is to end. Some commands mean a place that depends on where the bridge stands."""

from dsd2010.core.compat import const
from dsd2010.core.registers import POSITION_MASK, RIGHT, stepped, steps_between

EXACT = const(0)
EITHER_END = const(1)  # Märklin's way: the move ends when either end of the bridge reaches the track
EXACT_OR_TURN = const(2)  # TURN_ON_ZERO
STEP = const(3)
TURN = const(4)
HERE = const(5)  # GO without a target

IMPOSSIBLE = const(0)


class Goal:
    def __init__(self) -> None:
        self.kind = EXACT
        self.named = 0  # as R_SOLLPOSITION
        self.direction = RIGHT

    def set(self, kind: int, named: int, direction: int) -> None:
        self.kind = kind
        self.named = named
        self.direction = direction

    def target_from(self, position: int, count: int) -> int:
        """IMPOSSIBLE for half a turn with an odd count, or if the count has shrunk since the command."""
        kind = self.kind
        if self.named & POSITION_MASK > count:
            return IMPOSSIBLE
        if kind == HERE:
            return position
        if kind == STEP:
            return stepped(position, self.direction, count)
        if kind == TURN or (kind == EXACT_OR_TURN and position == self.named):
            return IMPOSSIBLE if count & 1 else stepped(position, count >> 1, count)
        if kind == EITHER_END and not count & 1:
            steps = steps_between(position, self.named, self.direction, count) % (count >> 1)
            return stepped(position, steps * self.direction, count)
        return self.named
