"""What can wake a task of the pit. Each event is a bit."""

from dsd2010.core.compat import const

# The hardware sees these.
STOP_INPUT = const(1)  # the emergency-stop input has changed
WIRE = const(2)  # a level has ended on the single wire
RAIL = const(4)  # a level has ended on the rail
PANEL = const(8)  # a switch or the button has changed
PC = const(16)  # bytes are coming on RS232 or USB
FROM_OUTSIDE = const(31)

# Tasks cause these.
ORDERS = const(32)  # a command may have changed what the bridge is to be told
STATUS = const(64)  # the wire's task has followed the bridge, or a command
ADAPTERS = const(128)  # an adapter has started or ended
SHOWN = const(256)  # the bytes for S88 and the feedback output have changed
