"""The pit's self-test."""

from dsd2010.core import accessory, bridge_cells, wire_frames
from dsd2010.core.pc_commands import BAUD
from dsd2010.grube import pins
from dsd2010.tools.selftest.dialogue import Dialogue
from dsd2010.tools.selftest.link import Link
from dsd2010.tools.selftest.steps import Step, Walk, in_hex, output, single_wire, switches, watch_serial

SERIAL_PATTERN = b"UDSD"
FEEDBACK_PATTERN = bytes.fromhex("01 55 0F 00")
# It only asks for the version, so a bridge that listens does nothing but answer.
WIRE_FRAME = wire_frames.checked_frame(wire_frames.READ_CELL, bridge_cells.TABLE.version_address)

_LEDS = (pins.LED_RED, pins.LED_YELLOW, pins.LED_GREEN)
_FEEDBACK = (pins.FEEDBACK_CLOCK, pins.FEEDBACK_DATA, pins.FEEDBACK_STROBE)
_S88_INPUTS = {"data": pins.S88_DATA_IN, "clock": pins.S88_CLOCK, "PS": pins.S88_PS, "RESET": pins.S88_RESET}
_SWITCHES = {
    "DIP 1": pins.DIP_1,
    "DIP 2": pins.DIP_2,
    "DIP 3": pins.DIP_3,
    "hand direction": pins.HAND_DIRECTION,
    "hand contact": pins.HAND_CONTACT,
    "emergency stop": pins.EMERGENCY_STOP,
    "learn button": pins.LEARN_BUTTON,
}
_RELAY_HARM = (
    "The polarity relay swaps the bridge's rails: an analogue locomotive on it reverses, and any locomotive "
    "that stands across the gap shorts the track."
)


def _outputs_off(link: Link) -> None:
    """But for the relay, which waits for the user's word or the restart."""
    link.call("drive", [*_LEDS, *_FEEDBACK, pins.S88_DATA_OUT, pins.SFR_TX, pins.OM32_TX], 0)


def _relay(link: Link, user: Dialogue) -> None:
    if user.agrees("Switch it?", link.keep_alive):
        for level, text in ((1, "The relay is on."), (0, "The relay is off.")):
            link.call("drive", [pins.POLARITY_RELAY], level)
            user.say(f"  {text}")
            user.watch(link.keep_alive)


def _track(link: Link, user: Dialogue) -> None:
    link.make("track", "TrackProbe", pins.TRACK)
    last = "none"

    def look() -> str:
        nonlocal last
        levels, packets, from_dcc, from_motorola = link.call("track.look")
        for protocol, commands in (("DCC", from_dcc), ("Motorola", from_motorola)):
            for command in commands:
                if command & accessory.ON:
                    colour = "green" if command & accessory.GREEN else "red"
                    last = f"{protocol} {accessory.address_of(command)} {colour}"
        signal = "DCC" if packets else "Motorola" if from_motorola else "edges" if levels > 1 else "none"
        return f"signal: {signal}; last key: {last}"

    user.watch(look)
    link.call("stop_machines")


def _serial(link: Link, user: Dialogue) -> None:
    link.make("serial", "SerialProbe", pins.RS232_TX, pins.RS232_RX, BAUD)
    watch_serial(link, user, SERIAL_PATTERN)


def _feedback(link: Link, user: Dialogue) -> None:
    link.call("send_feedback", *_FEEDBACK, FEEDBACK_PATTERN)
    user.watch(link.keep_alive)
    _outputs_off(link)
    link.call("stop_machines")


def _s88(link: Link, user: Dialogue) -> None:
    link.make("s88", "S88Probe", list(_S88_INPUTS.values()), pins.S88_DATA_OUT, FEEDBACK_PATTERN)

    def look() -> str:
        levels, has_loaded, has_reset = link.call("s88.look")
        high = [name for name, level in zip(_S88_INPUTS, levels, strict=True) if level]
        seen = [name for name, has_come in (("load", has_loaded), ("RESET", has_reset)) if has_come]
        return f"high: {', '.join(high) or 'none'}; from the station: {', '.join(seen) or 'nothing'}"

    user.watch(look)
    _outputs_off(link)
    link.call("stop_machines")


WALK = Walk(
    driver="grube/hardware/selftest.py",
    warning=f"{_RELAY_HARM} The restart at the end releases it for a moment, so take locomotives off the "
    "bridge, and let the bridge come to rest. Stop programs that act on feedback: it will carry patterns.",
    begin=_outputs_off,
    steps=(
        output("red", pins.LED_RED, "the red LED is lit."),
        output("yellow", pins.LED_YELLOW, "the yellow LED is lit."),
        output("green", pins.LED_GREEN, "the green LED is lit."),
        Step("relay", (pins.POLARITY_RELAY,), _RELAY_HARM, _relay),
        switches("switches", _SWITCHES, "Close each switch in turn."),
        Step("track", (pins.TRACK,), "Press an accessory key on the command station.", _track),
        single_wire(pins.WIRE, WIRE_FRAME, is_pit=True),
        Step(
            "rs232",
            (pins.RS232_TX, pins.RS232_RX),
            f"{in_hex(SERIAL_PATTERN)} repeats at {BAUD} baud. Join TX and RX to get it back.",
            _serial,
        ),
        output("sfr-tx", pins.SFR_TX, "so is the line to the SFR controller, ahead of its level shifter."),
        switches("sfr-rx", {"SFR_RX": pins.SFR_RX}, "Pull the line from the SFR's level shifter low."),
        output("om32", pins.OM32_TX, "so is the line to the OM32 modules, ahead of its level shifter."),
        Step("feedback", _FEEDBACK, f"{in_hex(FEEDBACK_PATTERN)} repeats on the feedback output.", _feedback),
        output("s88-out", pins.S88_DATA_OUT, "so is S88's data line to the station."),
        Step(
            "s88",
            (*_S88_INPUTS.values(), pins.S88_DATA_OUT),
            f"An S88 station reads {in_hex(FEEDBACK_PATTERN)}.",
            _s88,
        ),
    ),
    end=_outputs_off,
)
