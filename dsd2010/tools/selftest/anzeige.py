"""The display board's self-test."""

from dsd2010.anzeige import pins
from dsd2010.anzeige.ports import BUTTONS, COLUMNS, LED_COLUMN, LEDS
from dsd2010.core import pit_cells
from dsd2010.core.pc_commands import BAUD, READ_PIT_CELL, encode
from dsd2010.tools.client.status import Status
from dsd2010.tools.selftest.dialogue import Dialogue
from dsd2010.tools.selftest.link import Link
from dsd2010.tools.selftest.steps import Step, Walk, in_hex

REQUEST = encode(READ_PIT_CELL, pit_cells.AP)  # a pit that listens does nothing but answer

_SEGMENTS = tuple(range(pins.SEGMENT_A, pins.SEGMENT_DOT + 1))
_DIGITS = (pins.COLUMN_1, pins.COLUMN_2, pins.COLUMN_3, pins.COLUMN_4)
_SEGMENT_NAMES = (
    *("a, top", "b, upper right", "c, lower right", "d, bottom"),
    *("e, lower left", "f, upper left", "g, middle", "the dot"),
)
_ONE_TO_FOUR = [0x06, 0x5B, 0x4F, 0x66]


def _begin(link: Link) -> None:
    link.make("matrix", "MatrixProbe", pins.SEGMENT_A, pins.BUTTONS_1)


def _end(link: Link) -> None:
    link.call("drive", [*_SEGMENTS, *_DIGITS, pins.COLUMN_5], 1)
    link.call("stop_machines")


def _show_each(link: Link, user: Dialogue, pictures: dict[str, list[int]]) -> None:
    for text, columns in pictures.items():
        link.call("matrix.show", columns)
        user.say(f"  {text}")
        user.watch(link.keep_alive)
    link.call("matrix.show", [0] * COLUMNS)


def _segments(link: Link, user: Dialogue) -> None:
    _show_each(link, user, {name: [1 << bit] * LED_COLUMN for bit, name in enumerate(_SEGMENT_NAMES)})


def _digits(link: Link, user: Dialogue) -> None:
    _show_each(link, user, {"12 34": _ONE_TO_FOUR, "8. on the left only; all else is dark": [0xFF, 0, 0, 0]})


def _leds(link: Link, user: Dialogue) -> None:
    _show_each(link, user, {name: [0] * LED_COLUMN + [1 << bit] for bit, name in enumerate(LEDS)})


def _buttons(link: Link, user: Dialogue) -> None:
    def look() -> str:
        closed = link.call("matrix.closed")
        names = [name.replace("_", " ") for bit, name in enumerate(BUTTONS) if closed >> bit & 1]
        return f"closed: {', '.join(names) or 'none'}"

    user.watch(look)


def _encoder(link: Link, user: Dialogue) -> None:
    link.make("encoder", "EncoderProbe", pins.ENCODER_A, pins.ENCODER_B)
    user.watch(lambda: f"count: {link.call('encoder.count')}")


def _serial(link: Link, user: Dialogue) -> None:
    link.make("serial", "PitProbe", pins.RS232_TX, pins.RS232_RX, BAUD)

    def look() -> str:
        received = link.call("serial.exchange", REQUEST)
        status = Status()
        for byte in received:
            status.feed(byte)
        if status.is_heard:
            return "the pit reports" + (" and answers" if status.pit_cells else ", but does not answer")
        if REQUEST in received:
            return "own request read back"
        return "received: no pit's reports" if received else "received: nothing"

    user.watch(look)


WALK = Walk(
    driver="anzeige/hardware/selftest.py",
    warning="The panel's buttons cannot stop the bridge during the test, so let it come to rest.",
    begin=_begin,
    steps=(
        Step("segments", _SEGMENTS, "One segment at a time is lit, in all four digits.", _segments),
        Step("digits", _DIGITS, "The digits are in order, and none shines into its neighbour.", _digits),
        Step("leds", (pins.COLUMN_5,), "One LED at a time is lit.", _leds),
        Step("buttons", (pins.BUTTONS_1, pins.BUTTONS_2), "Press each button, and the knob.", _buttons),
        Step("encoder", (pins.ENCODER_A, pins.ENCODER_B), "Each detent clockwise counts one up.", _encoder),
        Step(
            "rs232",
            (pins.RS232_TX, pins.RS232_RX),
            f"{in_hex(REQUEST)} repeats at {BAUD} baud. Plug in the pit, or join TX and RX.",
            _serial,
        ),
    ),
    end=_end,
)
