"""The OM32 board's self-test."""

from dsd2010.core import om32
from dsd2010.om32 import pins
from dsd2010.om32.outputs import FULL
from dsd2010.om32.ports import BAUD_RATES
from dsd2010.tools.selftest.dialogue import Dialogue
from dsd2010.tools.selftest.link import Link
from dsd2010.tools.selftest.steps import Step, Walk, output, switches

_REGISTERS = (pins.DATA_1, pins.DATA_2, pins.DATA_3, pins.DATA_4, pins.CLOCK, pins.LATCH, pins.BLANK)
_SWITCHES = {
    "address 1": pins.ADDRESS_1,
    "address 2": pins.ADDRESS_2,
    "address 3": pins.ADDRESS_3,
    "address 4": pins.ADDRESS_4,
    "fixed baud": pins.FIXED_BAUD,
}
_HARM = "A relay on an output feeds its track, and a locomotive on that track can run into the pit."
_SHOWN_BYTES = 10


def _outputs_off(link: Link) -> None:
    link.call("drive", [pins.BLANK], 1)
    link.call("drive", [pins.LED_GREEN, pins.LED_RED], 0)


def _outputs(link: Link, user: Dialogue) -> None:
    if not user.agrees("Switch them on, one at a time?", link.keep_alive):
        return
    link.make("outputs", "OutputProbe", pins.DATA_1, pins.CLOCK)
    for lit in range(om32.OUTPUTS):
        link.call("outputs.show", bytes(FULL * (each == lit) for each in range(om32.OUTPUTS)))
        link.call("drive", [pins.BLANK], 0)
        user.say(f"  Output {lit} is on.")
        if user.watch(link.keep_alive) == "n":
            break
    _outputs_off(link)
    link.call("stop_machines")


def _serial(link: Link, user: Dialogue) -> None:
    link.make("line", "LineProbe", pins.RX, BAUD_RATES)
    heard: dict[int, list[int]] = {baud: [] for baud in BAUD_RATES}

    def look() -> str:
        for (baud, old), new in zip(heard.items(), link.call("line.look"), strict=True):
            heard[baud] = (old + new)[-_SHOWN_BYTES:]
        baud = max(heard, key=lambda baud: sum(1 if byte >= 0 else -1 for byte in heard[baud]))
        text = " ".join(f"{byte:02X}" if byte >= 0 else "??" for byte in heard[baud])
        return f"received at {baud} baud: {text}" if text else "received: nothing"

    user.watch(look)
    link.call("stop_machines")


WALK = Walk(
    driver="om32/hardware/selftest.py",
    warning=f"{_HARM} All outputs go off as the test begins. Switch the track power off.",
    begin=_outputs_off,
    steps=(
        output("green", pins.LED_GREEN, "the green LED is lit."),
        output("red", pins.LED_RED, "the red LED is lit."),
        switches("switches", _SWITCHES, "Close each switch in turn."),
        Step(
            "outputs", _REGISTERS, f"{_HARM} Enter goes to the next output, and n skips the rest.", _outputs
        ),
        Step("serial", (pins.RX,), "Send a message, as with `dsd om32`. ?? is a damaged byte.", _serial),
    ),
    end=_outputs_off,
)
