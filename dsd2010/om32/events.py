"""What can wake a task of the OM32 board. Each event is a bit."""

from dsd2010.core.compat import const

FRAME = const(1)  # a receiver has got one
FLASH = const(2)  # an LED has been lit
