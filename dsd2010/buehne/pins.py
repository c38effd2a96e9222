"""The bridge board's GPIO numbers. Contacts close to ground against the internal pull-ups."""

WIRE = 3  # the single wire to the pit, open drain
CONTACT_1 = 7  # feedback contact 1; as an output, low while the bridge is active
CONTACT_2 = 8  # feedback contact 2; as an output, low while it turns
CONTACT_3 = 9  # feedback contact 3; as an output, low for horn or hooter
MOTOR = 10  # to the motor transistor; high drives. Needs a pull-down
DIRECTION_RELAY = 11  # high turns left
SENSOR_LED = 12  # high lights the reflex sensor's LED
HOUSE_LIGHT = 13  # high is on
SIGNAL_WHITE = 14  # PWM, high is on
SIGNAL_RED = 15  # PWM, high is on
FLASH_LIGHT = 16  # high is on
HALL = 17  # the Hall sensor's open collector; low over the magnet at position 1
SUSI_CLOCK = 18  # to the sound module
SUSI_DATA = 19  # to the sound module, which may pull it low after a CV write
SENSOR = 26  # the reflex sensor, scaled from 5.1 V to 3.3 V
CURRENT = 27  # the peak voltage across the 15 Ω sense resistor, scaled likewise and clamped
