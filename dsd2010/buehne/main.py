"""Starts the bridge. MicroPython compiles this file ahead of the first SUSI command, so it is short."""

from dsd2010.buehne import pins
from dsd2010.buehne.hardware.susi_line import open_susi

# Ahead of the other imports, which take longer than a sound module waits for its first command.
sound = open_susi(4, pins.SUSI_CLOCK, pins.SUSI_DATA)

from dsd2010.core import linked  # noqa: F401  # isort: skip

from dsd2010.buehne.hardware.wiring import wire_up
from dsd2010.drivers.loop import Loop

board = wire_up(sound)
Loop(board).run()
