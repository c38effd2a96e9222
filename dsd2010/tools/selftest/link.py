"""Calls into the self-test's drivers, which run on the board beside its flashed firmware."""

from collections.abc import Mapping
from typing import Any

from dsd2010.tools.errors import UserError
from dsd2010.tools.flash.build import SOURCE, imported_names
from dsd2010.tools.flash.install import boards_on, pins_path
from dsd2010.tools.flash.pico import Pico
from dsd2010.tools.flash.plan import listing_of

_SHARED = SOURCE / "drivers" / "selftest"
_FEED = "watchdog.feed()"


class Link:
    """Every call feeds the board's watchdog."""

    def __init__(self, pico: Pico) -> None:
        self._pico = pico

    def call(self, function: str, *arguments: object) -> Any:
        return self._pico.evaluate(f"{_FEED} or {_call_text(function, arguments)}")

    def printed_by(self, function: str, *arguments: object) -> list[str]:
        return self._pico.run(f"{_FEED}\n{_call_text(function, arguments)}").split()

    def make(self, name: str, kind: str, *arguments: object) -> None:
        self._pico.run(f"{_FEED}\n{name} = {_call_text(kind, arguments)}")

    def keep_alive(self) -> None:
        self._pico.run(_FEED)

    def break_off(self) -> None:
        self._pico.break_off()


def open_link(pico: Pico, board: str, driver: str, build: Mapping[str, bytes]) -> Link:
    # One board's lamp pin is the other's motor pin, so the firmware on it must vouch for the wiring.
    held = boards_on(pico)
    if others := [other for other in held if other != board]:
        raise UserError(
            f"The Pico on {pico.port} holds the firmware of {others[0]}, whose pins have other jobs. "
            f"Run `dsd selftest {others[0]}`, or name the right Pico with --port."
        )
    sources = [_SHARED / "pins.py", SOURCE / driver]
    if "dsd2010/drivers/single_wire.mpy" in build:
        sources.append(_SHARED / "wire.py")
    used = {f"{name.replace('.', '/')}.mpy" for source in sources for name in imported_names(source)}
    needed = {path: build[path] for path in sorted(build.keys() & {*used, pins_path(board)})}
    found, wanted = pico.survey(needed), listing_of(needed)
    if any(found.get(path) != wanted[path] for path in needed):
        raise UserError(
            f"The Pico on {pico.port} holds {'another release of the' if held else 'no'} firmware. "
            f"The self-test uses its drivers, so run `make flash BOARD={board}` first."
        )
    for source in sources:
        pico.run(source.read_text(encoding="utf-8"))
    pico.run("watchdog = start_watchdog()")
    return Link(pico)


def _call_text(function: str, arguments: tuple[object, ...]) -> str:
    return f"{function}({', '.join(map(repr, arguments))})"
