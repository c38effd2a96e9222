"""How long an output may go on saying "ready" when that is no longer true. docs/safety.md states these."""

# To notice what a board cannot know at once
LOOK_MS = 1100  # a push by hand
SILENCE_MS = 1050  # a board that is dead or cut off

# For news to cross the single wire
FAST_WIRE_MS = 120
DOCUMENTED_WIRE_MS = 450

# From the pit to the user
FEEDBACK_MS = 10  # S88 too
USB_MS = 100
RS232_MS = 200  # the display board's cell requests get every other turn
DISPLAY_MS = RS232_MS + 50
DTC_MS = 20
OM32_MS = 120
SFR_MS = 300

# From the user to the pit
COMMAND_MS = 100
