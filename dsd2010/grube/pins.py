"""The pit board's GPIO numbers. Switches close to ground against the internal pull-ups."""

RS232_TX = 0  # to the level shifter
RS232_RX = 1  # from the level shifter
TRACK = 2  # from the optocoupler, either polarity
WIRE = 3  # the single wire to the bridge, open drain
DIP_1 = 4  # closed: the number of positions comes from cell AP
DIP_2 = 5  # closed: Motorola; open: DCC
DIP_3 = 6  # closed: track commands are exact; open: the nearer end of the bridge
POLARITY_RELAY = 7  # high in the second half
SFR_TX = 8  # to the level shifter for an SFR Multibus controller; unused while cell SFR is off
SFR_RX = 9  # from that level shifter
LED_RED = 10  # high while the bridge answers
LED_YELLOW = 11  # high for a command
LED_GREEN = 12  # blinks while the bridge turns
HAND_DIRECTION = 13  # the hand switch; closed: left
HAND_CONTACT = 14  # the hand switch; tap to step, hold to run
EMERGENCY_STOP = 15  # closed: the motor is cut, and stays off
FEEDBACK_CLOCK = 16  # the feedback output; data counts as it falls
FEEDBACK_DATA = 17  # the feedback output; high is 1
FEEDBACK_STROBE = 18  # the feedback output; high during the first bit
S88_DATA_IN = 19  # from the next module, level shifted; pulled down
S88_CLOCK = 20  # from the station, level shifted; must follow S88_DATA_IN
S88_PS = 21  # from the station, level shifted
S88_RESET = 22  # from the station, level shifted
S88_DATA_OUT = 26  # to the station, level shifted
LEARN_BUTTON = 27  # the next command on the rail sets the base address
OM32_TX = 28  # to the level shifter for OM32 modules; unused while cell RELAYS is off
