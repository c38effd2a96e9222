"""What each of the 32 outputs is doing. All of it is in one array, so that `viper` can work on it."""

from array import array

from dsd2010.core.compat import const, micropython, ptr8, ptr32

STEPS_PER_S = const(120)

# Goals: a duty, or one of these
OFF = const(0)
FULL = const(255)
KEEP = const(-1)
INVERSE = const(-2)
EITHER = const(-3)

# What an output does while its timer runs, and when it ends
STEADY = const(0)
FADE = const(1)
THEN_ON = const(2)
THEN_OFF = const(3)
THEN_BACK = const(4)
BLINK = const(5)
RANDOM = const(6)
_CLONE = const(7)
_MODE = const(7)
GLOW = const(8)  # added to any of them

# An output's fields
_HOW = const(0)
_LEVEL = const(1)  # the duty, with eight more bits
_GOAL = const(2)  # likewise
_TIMER = const(3)
_NOTE = const(4)  # by mode: the period, the level to go back to, or the source's place
_EVENTS = const(5)  # counts changes of the goal
_SEEN = const(6)  # a clone waits while its source's count is this
_FIELDS = const(8)

_END = const(256)  # of the outputs' fields
_DICE = const(256)
_BRIGHT = const(0xFF00)
_FOLLOWING = const(-1)


def new_outputs() -> ptr32:
    return array("i", [0] * (_DICE + 1))


@micropython.viper
def _roll(state: ptr32) -> int:
    state[_DICE] = (state[_DICE] * 1105 + 12345) & 0x7FFFF
    return _BRIGHT if (state[_DICE] >> 18) != 0 else 0


@micropython.viper
def stir(state: ptr32, noise: int) -> int:
    """So that two boards do not flicker alike."""
    state[_DICE] = (state[_DICE] + noise) & 0x7FFFF
    return 0  # viper has no `-> None`


@micropython.viper
def start(state: ptr32, first: int, chosen: int, how: int, goal: int, steps: int) -> int:
    """For each bit of `chosen`, from output `first` on and round the end. With no steps it is STEADY."""
    if steps == 0:
        how &= GLOW
    at = first * _FIELDS
    while chosen != 0:
        at &= _END - 1
        if (chosen & 1) != 0:
            if (how & _MODE) != THEN_BACK:
                state[at + _NOTE] = steps
            elif (state[at + _HOW] & _MODE) != THEN_BACK:
                state[at + _NOTE] = state[at + _LEVEL]
            if goal >= 0:
                state[at + _GOAL] = goal << 8
            elif goal == INVERSE:
                state[at + _GOAL] = _BRIGHT if state[at + _GOAL] == 0 else 0
            elif goal == EITHER:
                state[at + _GOAL] = int(_roll(state))
            if (how & GLOW) == 0 and how != FADE:
                state[at + _LEVEL] = state[at + _GOAL]
            state[at + _HOW] = how
            state[at + _TIMER] = steps
            state[at + _EVENTS] = (state[at + _EVENTS] + 1) & 0xFFFF
        chosen >>= 1
        at += _FIELDS
    return 0


@micropython.viper
def clone(state: ptr32, output: int, source: int) -> int:
    """The output stays as it is until the source's next event."""
    at = output * _FIELDS
    if state[at + _HOW] == FADE:
        state[at + _GOAL] = state[at + _LEVEL]
    state[at + _HOW] = (state[at + _HOW] & GLOW) | _CLONE
    state[at + _TIMER] = 0
    state[at + _NOTE] = source * _FIELDS
    state[at + _SEEN] = state[source * _FIELDS + _EVENTS]
    return 0


@micropython.viper
def not_off(state: ptr32, first: int, count: int) -> int:
    """A bit for each of these outputs that is on, dimmed, or has a timer running."""
    bits = 0
    while count != 0:
        count -= 1
        at = ((first + count) * _FIELDS) & (_END - 1)
        bits <<= 1
        if (state[at + _GOAL] | state[at + _TIMER]) != 0:
            bits |= 1
    return bits


@micropython.viper
def step(state: ptr32) -> int:
    at = 0
    while at < _END:
        mode = state[at + _HOW] & _MODE
        level = state[at + _LEVEL]
        goal = state[at + _GOAL]
        timer = state[at + _TIMER]
        if mode == FADE:
            level += (goal - level) // timer
        elif level < goal:  # it glows up in a sixth of a second
            level += (level >> 2) + 256
            if level > goal:
                level = goal
        elif level > goal:  # and dies away in a third
            level -= (level >> 3) + 48
            if level < goal:
                level = goal

        if mode != _CLONE and timer > 1:
            state[at + _TIMER] = timer - 1
        elif mode != _CLONE and timer == 1:
            if mode == THEN_ON:
                goal = _BRIGHT
            elif mode == THEN_OFF:
                goal = 0
            elif mode == THEN_BACK:
                goal = state[at + _NOTE]
            elif mode == BLINK:
                goal = _BRIGHT if goal == 0 else 0
            elif mode == RANDOM:
                goal = int(_roll(state))
            if mode >= BLINK:
                state[at + _TIMER] = state[at + _NOTE]
            else:
                state[at + _TIMER] = 0
                state[at + _HOW] &= GLOW
            if (state[at + _HOW] & GLOW) == 0:
                level = goal
            state[at + _GOAL] = goal
            state[at + _EVENTS] = (state[at + _EVENTS] + 1) & 0xFFFF
        state[at + _LEVEL] = level
        at += _FIELDS
    return 0


@micropython.viper
def read_duties(state: ptr32, duties: ptr8) -> bool:
    """Also lets the clones follow. False if no step can change anything."""
    is_busy = False
    at = 0
    while at < _END:
        if (state[at + _HOW] & _MODE) == _CLONE:
            source = state[at + _NOTE]
            if state[at + _SEEN] != state[source + _EVENTS]:
                if state[at + _LEVEL] != state[source + _LEVEL] or state[at + _GOAL] != state[source + _GOAL]:
                    state[at + _EVENTS] = (state[at + _EVENTS] + 1) & 0xFFFF
                state[at + _SEEN] = _FOLLOWING
                state[at + _LEVEL] = state[source + _LEVEL]
                state[at + _GOAL] = state[source + _GOAL]
                state[at + _TIMER] = state[source + _TIMER]
        duty = state[at + _LEVEL] >> 8
        if state[at + _TIMER] != 0 or state[at + _LEVEL] != state[at + _GOAL] or duties[at >> 3] != duty:
            is_busy = True
        duties[at >> 3] = duty
        at += _FIELDS
    return is_busy
