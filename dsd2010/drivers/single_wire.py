"""The single wire's pin: timed by one state machine and driven by another."""

from machine import Pin

from dsd2010.core.wire import IDLE_US, MOST_LEVELS
from dsd2010.drivers.level_player import LevelPlayer
from dsd2010.drivers.level_timer import LevelTimer

_RING_LENGTH = 1024  # all that the pit sends during a flash stall


def open_wire(timer_machine: int, player_machine: int, pin_number: int) -> "tuple[LevelTimer, LevelPlayer]":
    pin = Pin(pin_number, Pin.IN, Pin.PULL_UP)
    player = LevelPlayer(player_machine, pin, MOST_LEVELS)
    return LevelTimer(timer_machine, pin, IDLE_US, _RING_LENGTH), player
