"""What a channel can carry. Each value is also the name of its flag."""

from enum import StrEnum


class Role(StrEnum):
    RAIL = "rail"
    WIRE = "wire"
    SUSI_CLOCK = "susi-clock"
    SUSI_DATA = "susi-data"
    FEEDBACK_CLOCK = "feedback-clock"
    FEEDBACK_DATA = "feedback-data"
    FEEDBACK_STROBE = "feedback-strobe"
    S88_CLOCK = "s88-clock"
    S88_PS = "s88-ps"
    S88_RESET = "s88-reset"
    S88_DATA = "s88-data"
    RS232_FROM_PIT = "rs232-from-pit"
    RS232_TO_PIT = "rs232-to-pit"


DESCRIPTIONS = {
    Role.RAIL: "the rail: DCC and Motorola",
    Role.WIRE: "the single wire",
    Role.SUSI_CLOCK: "SUSI clock",
    Role.SUSI_DATA: "SUSI data",
    Role.FEEDBACK_CLOCK: "feedback clock",
    Role.FEEDBACK_DATA: "feedback data",
    Role.FEEDBACK_STROBE: "feedback strobe",
    Role.S88_CLOCK: "S88 clock",
    Role.S88_PS: "S88 PS (load)",
    Role.S88_RESET: "S88 RESET",
    Role.S88_DATA: "S88 data to the station",
    Role.RS232_FROM_PIT: "RS232 from the pit",
    Role.RS232_TO_PIT: "RS232 to the pit",
}
