"""The MEB-Tron interface's self-test."""

from dsd2010.mebtron import pins
from dsd2010.mebtron.commands import BAUD
from dsd2010.tools.selftest.dialogue import Dialogue
from dsd2010.tools.selftest.link import Link
from dsd2010.tools.selftest.steps import Step, Walk, in_hex, switches, watch_serial

SERIAL_PATTERN = b"UMEB"
CYCLE_ADDRESS = 5  # a throttle's, and a write of 0 starts no train

_ADDRESS = tuple(range(pins.ADDRESS_0, pins.ADDRESS_7 + 1))
_DATA = tuple(range(pins.DATA_0, pins.DATA_7 + 1))
_STROBES = (pins.READ, pins.WRITE)
_STATUS = {
    "overheat": pins.OVERHEAT,
    "short circuit": pins.SHORT_CIRCUIT,
    "emergency stop": pins.EMERGENCY_STOP,
}
_RESET_HARM = "Without the reset, a throttle that has kept its speed starts its train."


def _to_rest(link: Link) -> None:
    link.call("drive", [pins.RESET], 0)
    link.call("drive", list(_STROBES), 1)
    link.call("read_pulled_up", list(_DATA))  # before the transceiver turns towards them
    link.call("drive", [pins.DATA_OUT, *_ADDRESS], 0)


def _raise_each(link: Link, user: Dialogue, numbers: tuple[int, ...]) -> None:
    for bit, pin in enumerate(numbers):
        link.call("drive", [pin], 1)
        user.say(f"  Bit {bit} is high.")
        user.watch(link.keep_alive)
        link.call("drive", [pin], 0)


def _data_out(link: Link, user: Dialogue) -> None:
    link.call("drive", [pins.DATA_OUT], 1)
    link.call("drive", list(_DATA), 0)
    _raise_each(link, user, _DATA)
    _to_rest(link)


def _data_in(link: Link, user: Dialogue) -> None:
    user.watch(lambda: "data: " + "".join(map(str, link.call("read_pulled_up", list(_DATA[::-1])))))


def _strobe(name: str, pin: int) -> Step:
    def run(link: Link, user: Dialogue) -> None:
        link.call("drive", [pin], 0)
        user.watch(link.keep_alive)
        link.call("drive", [pin], 1)

    return Step(name, (pin,), f"Low: so is the bus's {name} line.", run)


def _cycles(link: Link, user: Dialogue) -> None:
    link.make("cycles", "CycleProbe", pins.ADDRESS_0, pins.DATA_0, pins.READ)
    user.watch(lambda: f"read: {link.call('cycles.write_and_read', CYCLE_ADDRESS, 0):08b}")
    _to_rest(link)
    link.call("stop_machines")


def _reset(link: Link, user: Dialogue) -> None:
    if user.agrees("Release it?", link.keep_alive):
        link.call("drive", [pins.RESET], 1)
        user.say("  The reset line is high.")
        user.watch(link.keep_alive)
        link.call("drive", [pins.RESET], 0)


def _dtr(link: Link, user: Dialogue) -> None:
    user.watch(lambda: f"DTR: {'off' if link.call('read_pulled_up', [pins.DTR])[0] else 'on'}")


def _serial(link: Link, user: Dialogue) -> None:
    link.make("serial", "PcProbe", pins.RS232_TX, pins.RS232_RX, BAUD)
    watch_serial(link, user, SERIAL_PATTERN)


WALK = Walk(
    driver="mebtron/hardware/selftest.py",
    warning="The bus goes to reset, which stops all trains. Its other lines will carry patterns: switch the "
    "track power off, or unplug the cards.",
    begin=_to_rest,
    steps=(
        Step("address", _ADDRESS, "Each line in turn.", lambda link, user: _raise_each(link, user, _ADDRESS)),
        Step("data-out", (*_DATA, pins.DATA_OUT), "Each line in turn.", _data_out),
        Step("data-in", _DATA, "Pull each of the bus's data lines low in turn.", _data_in),
        _strobe("read", pins.READ),
        _strobe("write", pins.WRITE),
        Step("cycles", _STROBES, f"A write of 0 and a read repeat at address {CYCLE_ADDRESS}.", _cycles),
        Step("reset", (pins.RESET,), _RESET_HARM, _reset),
        switches("status", _STATUS, "Pull each of the bus's status lines low in turn."),
        Step("dtr", (pins.DTR,), "Open and close the serial port on the PC.", _dtr),
        Step(
            "rs232",
            (pins.RS232_TX, pins.RS232_RX),
            f"{in_hex(SERIAL_PATTERN)} repeats at {BAUD} baud. Join TX and RX to get it back.",
            _serial,
        ),
    ),
    end=_to_rest,
)
