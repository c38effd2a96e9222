"""The bridge's self-test."""

from dsd2010.buehne import pins
from dsd2010.core import susi, wire_frames
from dsd2010.tools.selftest import motor
from dsd2010.tools.selftest.dialogue import Dialogue
from dsd2010.tools.selftest.link import Link
from dsd2010.tools.selftest.steps import Step, Walk, in_hex, output, single_wire, switches
from dsd2010.tools.sim.model.turntable import FULL_SCALE_VOLTS

WIRE_FRAME = wire_frames.checked_frame(wire_frames.SENSOR, 0x55)  # a pit that listens only passes it on
SUSI_WORD = susi.state_word(susi.RUNNING, 5)

_SIGNAL_HZ = 500
_QUARTER = 0x4000
_LAMPS = (pins.HOUSE_LIGHT, pins.FLASH_LIGHT, pins.SIGNAL_WHITE, pins.SIGNAL_RED, pins.SENSOR_LED)
_CONTACTS = (pins.CONTACT_1, pins.CONTACT_2, pins.CONTACT_3)


def _begin(link: Link) -> None:
    motor.take_over(link)
    link.call("drive", list(_LAMPS), 0)
    link.call("read_pulled_up", list(_CONTACTS))


def _end(link: Link) -> None:
    link.call("drive", list(_LAMPS), 0)
    motor.switch_relay(link, 0)  # or the restart would, with the motor still turning


def _signal(colour: str, pin: int) -> Step:
    def run(link: Link, user: Dialogue) -> None:
        link.call("dim", pin, _SIGNAL_HZ, _QUARTER)
        user.watch(link.keep_alive)
        link.call("drive", [pin], 0)

    return Step(colour, (pin,), f"{_SIGNAL_HZ} Hz, high for a quarter: the {colour} signal glows.", run)


def _contact_output(number: int, pin: int) -> Step:
    def run(link: Link, user: Dialogue) -> None:
        link.call("drive", [pin], 0)
        user.watch(link.keep_alive)
        link.call("read_pulled_up", [pin])

    return Step(f"out-{number}", (pin,), f"Low: contact {number}, as an output, is on.", run)


def _contacts(link: Link, user: Dialogue) -> None:
    def look() -> str:
        closed = [str(number) for number, is_closed in enumerate(link.call("contacts.look"), 1) if is_closed]
        return f"closed: {', '.join(closed) or 'none'}"

    link.make("contacts", "ContactProbe", list(_CONTACTS))
    user.watch(look)
    link.call("stop_machines")


def _reading(link: Link, pin: int) -> str:
    level = link.call("read_analog", pin) >> 8
    return f"{level} = {level * FULL_SCALE_VOLTS / 255:.2f} V ahead of the divider"


def _sensor(link: Link, user: Dialogue) -> None:
    user.say(f"  LED off: {_reading(link, pins.SENSOR)}")
    link.call("drive", [pins.SENSOR_LED], 1)
    user.watch(lambda: f"LED on: {_reading(link, pins.SENSOR)}")
    link.call("drive", [pins.SENSOR_LED], 0)


def _current(link: Link, user: Dialogue) -> None:
    user.watch(lambda: _reading(link, pins.CURRENT))


def _sound(link: Link, user: Dialogue) -> None:
    link.make("sound", "SoundProbe", pins.SUSI_CLOCK, pins.SUSI_DATA, SUSI_WORD)
    user.watch(link.keep_alive)
    link.call("sound.silence")
    link.call("drive", [pins.SUSI_CLOCK], 0)
    link.call("read_pulled_up", [pins.SUSI_DATA])
    link.call("stop_machines")


WALK = Walk(
    driver="buehne/hardware/selftest.py",
    warning="Let the bridge come to rest first. The motor runs only if you say so.",
    begin=_begin,
    steps=(
        output("house", pins.HOUSE_LIGHT, "the house light is lit."),
        output("flash", pins.FLASH_LIGHT, "the flash light is lit."),
        _signal("white", pins.SIGNAL_WHITE),
        _signal("red", pins.SIGNAL_RED),
        Step("contacts", _CONTACTS, "Close each contact in turn.", _contacts),
        *(_contact_output(number, pin) for number, pin in enumerate(_CONTACTS, 1)),
        switches("hall", {"Hall sensor": pins.HALL}, "Hold the magnet to the Hall sensor."),
        Step(
            "sensor",
            (pins.SENSOR_LED, pins.SENSOR),
            "Hold white paper to the reflex sensor: about 1.3 to 2.5 V, and 4.5 V without.",
            _sensor,
        ),
        Step("current", (pins.CURRENT,), "With the motor off, the current sense reads about 0.", _current),
        single_wire(pins.WIRE, WIRE_FRAME, is_pit=False),
        Step(
            "susi",
            (pins.SUSI_CLOCK, pins.SUSI_DATA),
            f"{in_hex(SUSI_WORD.to_bytes(4, 'little'))} repeats: the sound module plays its running sound.",
            _sound,
        ),
        Step("relay", (pins.DIRECTION_RELAY,), "High: the direction relay pulls in.", motor.try_relay),
        Step(
            "motor",
            (pins.MOTOR, pins.DIRECTION_RELAY, pins.CURRENT),
            "The bridge will turn and forget its position, so clear its way. Ctrl-C stops it; "
            "the pit's emergency stop does not.",
            motor.try_motor,
        ),
    ),
    end=_end,
)
