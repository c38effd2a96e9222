"""The OM32 board's GPIO numbers. Switches close to ground against the internal pull-ups."""

RX = 1  # from the level shifter, or straight from the pit's OM32_TX
ADDRESS_1 = 2  # closed: adds 1 to the module's address
ADDRESS_2 = 3  # closed: adds 2
ADDRESS_3 = 4  # closed: adds 4
ADDRESS_4 = 5  # closed: adds 8
FIXED_BAUD = 6  # closed: 19200 baud only; open: 9600, 19200 or 38400
DATA_1 = 8  # to the shift register of outputs 0 to 7
DATA_2 = 9  # of outputs 8 to 15; must follow DATA_1
DATA_3 = 10  # of outputs 16 to 23; must follow DATA_2
DATA_4 = 11  # of outputs 24 to 31; must follow DATA_3
CLOCK = 12  # to all four; data counts as it rises
LATCH = 13  # to all four; must follow CLOCK
BLANK = 14  # to all four, with a pull-up; high: every output is off
LED_GREEN = 16  # high for a command to this module
LED_RED = 17  # high for a damaged message or an unknown command
