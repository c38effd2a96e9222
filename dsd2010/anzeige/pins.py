"""The display board's GPIO numbers. PIO needs each group in a row: segments and columns, and the buttons."""

RS232_TX = 0  # to the level shifter
RS232_RX = 1  # from the level shifter
SEGMENT_A = 2  # low lights it; also the LED "left"
SEGMENT_B = 3  # also the LED "right"
SEGMENT_C = 4  # also the LED "light"
SEGMENT_D = 5  # also the LED "fault"
SEGMENT_E = 6  # lower left
SEGMENT_F = 7  # upper left
SEGMENT_G = 8  # middle
SEGMENT_DOT = 9  # the decimal point
COLUMN_1 = 10  # low selects it: the target's tens; the buttons step left and step right
COLUMN_2 = 11  # the target's ones; the buttons turn and light
COLUMN_3 = 12  # the position's tens; the horn button and the encoder's push
COLUMN_4 = 13  # the position's ones
COLUMN_5 = 14  # the four LEDs
BUTTONS_1 = 15  # pulled up; low for step left, turn or horn
BUTTONS_2 = 16  # pulled up; low for step right, light or push
ENCODER_A = 17  # pulled up; closes first when turned clockwise
ENCODER_B = 18  # pulled up
