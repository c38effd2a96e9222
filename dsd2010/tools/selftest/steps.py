"""What a step is, and those that both boards have."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from dsd2010.core import wire
from dsd2010.tools.selftest.dialogue import Dialogue
from dsd2010.tools.selftest.link import Link

Action = Callable[[Link, Dialogue], None]

_SHOWN_BYTES = 12


@dataclass(frozen=True)
class Step:
    name: str
    pins: tuple[int, ...]
    text: str
    run: Action


@dataclass(frozen=True)
class Walk:
    """A board's self-test."""

    driver: str
    warning: str
    begin: Callable[[Link], None]
    steps: tuple[Step, ...]
    end: Callable[[Link], None]  # runs however the steps ended, just before the restart


def output(name: str, pin: int, text: str) -> Step:
    def run(link: Link, user: Dialogue) -> None:
        link.call("drive", [pin], 1)
        user.watch(link.keep_alive)
        link.call("drive", [pin], 0)

    return Step(name, (pin,), f"High: {text}", run)


def switches(name: str, pins: Mapping[str, int], text: str) -> Step:
    def look(link: Link) -> str:
        levels = link.call("read_pulled_up", list(pins.values()))
        closed = [label for label, level in zip(pins, levels, strict=True) if not level]
        return f"closed: {', '.join(closed) or 'none'}"

    def run(link: Link, user: Dialogue) -> None:
        user.watch(lambda: look(link))

    return Step(name, tuple(pins.values()), text, run)


def single_wire(pin: int, frame: int, is_pit: bool) -> Step:
    def look(link: Link) -> str:
        echo = "read back" if frame in link.call("wire.echo", frame) else "NOT read back"
        heard = set(link.call("wire.listen", frame if is_pit else None))  # the bridge speaks only if asked
        other = "heard" if heard - {wire.DAMAGED} else "damaged frames" if heard else "silent"
        return f"own frame: {echo}; {'bridge' if is_pit else 'pit'}: {other}"

    def run(link: Link, user: Dialogue) -> None:
        link.make("wire", "WireProbe", pin, is_pit)
        user.watch(lambda: look(link))
        link.call("read_pulled_up", [pin])
        link.call("stop_machines")

    return Step("wire", (pin,), f"The frame {in_hex(frame.to_bytes(3))} repeats on the single wire.", run)


def watch_serial(link: Link, user: Dialogue, pattern: bytes) -> None:
    """Repeat it on the probe named `serial`, and show what arrives."""
    received = bytearray()

    def look() -> str:
        received.extend(link.call("serial.exchange", pattern))
        del received[:-_SHOWN_BYTES]
        return f"received: {in_hex(bytes(received)) or 'nothing'}"

    user.watch(look)


def in_hex(data: bytes) -> str:
    return data.hex(" ").upper()
