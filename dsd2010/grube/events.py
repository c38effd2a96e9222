"""What can wake a task of the pit. Each event is a bit."""

from dsd2010.core.compat import const

# The hardware sees these.
STOP_INPUT = const(1)  # the emergency-stop input has changed
WIRE = const(2)  # a level has ended on the single wire
RAIL = const(4)  # a level has ended on the rail
PANEL = const(8)  # a switch or the button has changed
PC = const(16)  # bytes are coming on RS232 or USB
S88_READ = const(32)  # the station loads or resets S88
FROM_OUTSIDE = const(63)

# Tasks cause these.
ORDERS = const(64)  # a command may have changed what the bridge is to be told
STATUS = const(128)  # the wire's task has followed the bridge, or a command
ADAPTERS = const(256)  # an adapter has started or ended
SHOWN = const(512)  # the bytes for S88 and the feedback output have changed
