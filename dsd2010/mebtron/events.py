"""What can wake a task of the interface. Each event is a bit."""

from dsd2010.core.compat import const

DTR_CHANGE = const(1)
PC_BYTES = const(2)  # the UART's FIFO has ceased to be empty, or has become so
COMMAND = const(4)  # one has been obeyed, so the state may have changed
