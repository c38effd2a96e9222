"""What can wake a task of the bridge. Each event is a bit."""

from dsd2010.core.compat import const

# The hardware sees these.
CONTACT_1 = const(1)  # its pin has been low; the three have the bits that `Contacts` gives them
CONTACT_2 = const(2)
CONTACT_3 = const(4)
CONTACTS = const(7)
WIRE = const(8)  # a level has ended on the single wire
HALL = const(16)  # the Hall sensor has changed

# Tasks cause these.
TO_SEND = const(32)  # there is news for the pit, or soon will be
ORDERS = const(64)  # the pit has been heard, or has fallen silent
SEEN = const(128)  # the sensor has news: an edge, the middle of a mark, a fault, or the end of a look
LIT = const(256)  # the sensor's LED is on
MOTOR = const(512)  # the motor is to get power, or its relay is to switch
STOPPED = const(1024)  # the motor has run down, and its relay has settled
STATUS = const(2048)  # the state of the move, the pit's flags or a contact may have changed
UNSAVED = const(4096)  # a cell differs from flash
OUTPUTS = const(8192)  # the contacts are outputs, and what they show may have changed
