"""A terminal for the interface. It feeds the watchdog for as long as it runs, and leaves the bus in reset."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

from dsd2010.mebtron import texts
from dsd2010.mebtron.commands import LONGEST_LINE
from dsd2010.tools.errors import UserError
from dsd2010.tools.neighbours.mebtron import card_orders
from dsd2010.tools.neighbours.mebtron.cards import Cards
from dsd2010.tools.terminal.keyboard import Keyboard

TURN_S = 0.02  # the longest answer is shorter, so a line a turn cannot outrun the answers

_FEED_S = 0.2
_LAST_ANSWER_S = 0.3
_ANSWER_S = 3.0
_LONGEST_WAIT_S = 86400
_LONGEST_REPLY = 200

# It ends in the ground state from any state, and the answer to T0 is the last thing that comes.
_TO_GROUND = b"N6\r\nT0\r\n"
_IN_GROUND = texts.TEST_OFF.decode()
_NO_NEED = "Fehler: N6 "


class Cable(Protocol):
    name: str

    def send(self, data: bytes) -> None: ...

    def listen(self, seconds: float) -> bytes:
        """Let that time pass, and return what has come."""

    def now_s(self) -> float: ...


class Terminal:
    """`cards` are those of a virtual board at the cable's end."""

    def __init__(
        self,
        cable: Cable,
        show: Callable[[str], None],
        complain: Callable[[str], None],
        cards: Cards | None = None,
    ) -> None:
        self._cable = cable
        self._show = show
        self._complain = complain
        self._cards = cards
        self._unfinished = b""
        self._fed_at = self._typed_at = cable.now_s()

    def connect(self) -> None:
        self._cable.listen(5 * TURN_S)  # DTR has only just come on
        self._cable.send(b"N5\r\n")  # spoils a line that another program has left half sent
        self._go_to_ground(lambda _line: None)

    def run(self, keyboard: Keyboard) -> None:
        try:
            while (line := keyboard.take()) is not None and line.lower() not in ("q", "quit"):
                try:
                    wait_s = self._obey(line)
                except UserError as error:
                    self._complain(str(error))
                    wait_s = 0
                self._pass(wait_s)
            self._pass(self._typed_at + _LAST_ANSWER_S - self._cable.now_s())
        except BaseException:
            with suppress(OSError):
                self._cable.send(_TO_GROUND)
            raise
        self._go_to_ground(self._show)

    def _obey(self, line: str) -> float:
        """Returns how long to wait."""
        if not line:
            return 0
        self._typed_at = self._cable.now_s()
        word, *rest = line.split()
        if word == "wait":
            return _seconds(" ".join(rest))
        if word not in card_orders.WORDS:
            # More would only hold up the feeding: the interface refuses the line all the same.
            self._cable.send(line[: LONGEST_LINE + 1].encode("ascii", "replace") + b"\r\n")
        elif self._cards is None:
            raise UserError(f"`{word}` is for virtual cards. Type it where `dsd mebtron --serve` runs.")
        else:
            for text in card_orders.obey(self._cards, line):
                self._cards.on_change(text)
        return 0

    def _pass(self, seconds: float) -> None:
        """One turn at least."""
        ends_at = self._cable.now_s() + seconds
        while True:
            if self._cable.now_s() - self._fed_at >= _FEED_S:
                self._cable.send(b"N5\r\n")
                self._fed_at = self._cable.now_s()
            for line in self._listen():
                self._show(line)
            if self._cable.now_s() >= ends_at:
                return

    def _go_to_ground(self, show: Callable[[str], None]) -> None:
        self._cable.send(_TO_GROUND)
        gives_up_at = self._cable.now_s() + _ANSWER_S
        while self._cable.now_s() < gives_up_at:
            for line in self._listen():
                if line == _IN_GROUND:
                    return
                if not line.startswith(_NO_NEED):
                    show(line)
        raise UserError(
            f"No MEB-Tron interface answers on {self._cable.name}. Check the port, the board's power, "
            "and that the cable carries DTR."
        )

    def _listen(self) -> list[str]:
        *lines, rest = (self._unfinished + self._cable.listen(TURN_S)).split(b"\n")
        self._unfinished = rest[-_LONGEST_REPLY:]
        return [_printable(line.removesuffix(b"\r")) for line in lines]


def _seconds(text: str) -> float:
    if not re.fullmatch(r"[0-9]*\.?[0-9]+", text) or float(text) > _LONGEST_WAIT_S:
        raise UserError(f"`wait` takes 0 to {_LONGEST_WAIT_S} seconds, such as `wait 2.5`, not {text!a}.")
    return float(text)


def _printable(line: bytes) -> str:
    return "".join(chr(byte) if 32 <= byte < 127 else f"\\x{byte:02x}" for byte in line)
