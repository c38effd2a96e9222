"""Why a board last started: the values of its cell RESTART."""

from dsd2010.core.compat import const

POWER_ON = const(0)
HUNG = const(1)  # the watchdog ran out
CRASHED = const(2)  # an exception
STOPPED = const(3)  # by Ctrl-C, as for flashing

MEANING = "why it last started. 1: it hung; 2: an exception; 3: a tool stopped it; 255: power came on"
