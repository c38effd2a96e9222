"""What the digits and the LEDs show."""

from dsd2010.anzeige.dial import Dial
from dsd2010.anzeige.mover import STOPPING, Mover
from dsd2010.anzeige.pit_status import NOWHERE, PitStatus
from dsd2010.anzeige.ports import COLUMNS, LED_COLUMN, LED_FAULT, LED_LEFT, LED_LIGHT, LED_RIGHT, Matrix
from dsd2010.anzeige.settings import Settings
from dsd2010.core import registers
from dsd2010.core.compat import const
from dsd2010.core.registers import ENDLESS, F_ERR_COM_M, F_ERR_NOACTIV, F_ERR_RESET, F_WAS_CUT
from dsd2010.core.ticks import ticks_diff

_DIGITS = b"\x3f\x06\x5b\x4f\x66\x6d\x7d\x07\x7f\x6f"

# Two digits, the left one in the high byte
_DASHES = const(0x4040)  # --
_READ_LEFT = const(0x5079)  # rE
_READ_RIGHT = const(0x775E)  # Ad
_NO = const(0x545C)  # no
_FOR_EVER = const(0x5C5C)  # oo
_LOST = const(0x7353)  # P?
_CAN_HOME = const(0x7653)  # H?
_NOT_ALIGNED = const(0x5477)  # nA
_BAD_COUNT = const(0x7773)  # AP
_ERROR = const(0x7900)  # E
_DOT = const(0x0080)

NOTICE_MS = const(1500)
_SETTLE_MS = const(500)  # before that, "not aligned" may only be the first or the last sign of a move
_BLINK = const(0x100)  # a bit of the time: 256 ms on, 256 off
_SWAP = const(0x600)  # two bits: a code for 1.5 s, the position for 0.5 s


def _number(position: int) -> int:
    if position == NOWHERE:
        return _DASHES
    if position == ENDLESS:
        return _FOR_EVER
    return (_DIGITS[position // 10] << 8 if position > 9 else 0) | _DIGITS[position % 10]


class Screen:
    def __init__(self, matrix: Matrix, pit: PitStatus, settings: Settings, dial: Dial, mover: Mover) -> None:
        self._show = matrix.show
        self._pit = pit
        self._settings = settings
        self._dial = dial
        self._mover = mover
        self._was_ignored = False
        self._is_saying_no = False
        self._no_since = 0
        self._is_astray = False  # and has been for a moment
        self._astray_since = 0

    def poll(self, now: int) -> None:
        self._follow_refusals(now)
        if self._pit.is_astray():
            self._is_astray = self._is_astray or not 0 <= ticks_diff(now, self._astray_since) < _SETTLE_MS
        else:
            self._is_astray = False
            self._astray_since = now
        if self._pit.is_silent:
            self._draw(_DASHES, _DASHES, LED_FAULT if now & _BLINK else 0)
        elif not self._settings.is_known:
            self._draw(_READ_LEFT, _READ_RIGHT, 0)
        else:
            self._draw(self._target(), self._position(now), self._leds(now))

    def clear(self) -> None:
        for column in range(COLUMNS):
            self._show(column, 0)

    def _draw(self, left: int, right: int, leds: int) -> None:
        show = self._show
        show(0, left >> 8)
        show(1, left & 0xFF)
        show(2, right >> 8)
        show(3, right & 0xFF)
        show(LED_COLUMN, leds)

    def _follow_refusals(self, now: int) -> None:
        is_ignored = self._pit.errors_01 & F_ERR_NOACTIV != 0
        if self._mover.has_failed or (is_ignored and not self._was_ignored):
            self._mover.has_failed = False
            self._is_saying_no = True
            self._no_since = now
        elif self._is_saying_no:
            self._is_saying_no = ticks_diff(now, self._no_since) < NOTICE_MS and not self._pit.is_moving
        self._was_ignored = is_ignored

    def _target(self) -> int:
        if self._mover.phase > STOPPING and self._mover.target:
            return _number(self._mover.target)
        if self._is_saying_no:
            return _NO
        return _number(self._dial.shown()) | (_DOT if self._dial.choice else 0)

    def _position(self, now: int) -> int:
        pit = self._pit
        if pit.is_bridge_silent or (pit.errors_01 & F_WAS_CUT and now & _SWAP):
            return _ERROR | _DIGITS[1]
        faults = pit.errors_02 & ~F_ERR_RESET
        if faults and now & _SWAP:
            code = 2  # bit 0 (5.1)
            while not faults >> code - 2 & 1:
                code += 1
            return _ERROR | _DIGITS[code]
        if not pit.count:
            return _BAD_COUNT
        if pit.can_home():
            return _CAN_HOME
        if pit.errors_02 & F_ERR_RESET:
            return _LOST
        if self._is_astray and now & _SWAP:
            return _NOT_ALIGNED
        return _number(pit.position) | (_DOT if pit.is_astray() else 0)

    def _leds(self, now: int) -> int:
        pit = self._pit
        leds = LED_LIGHT if pit.flags_01 & registers.F_LIGHT_ON else 0
        has_error = pit.errors_01 & (F_ERR_COM_M | F_WAS_CUT | F_ERR_NOACTIV) or pit.errors_02
        if has_error or self._is_astray or not pit.count:
            leds |= LED_FAULT
        if self._mover.phase > STOPPING:
            leds |= LED_LEFT | LED_RIGHT
        elif pit.is_moving and (pit.flags_02 & registers.F_TURNING or now & _BLINK):
            leds |= LED_LEFT if pit.flags_01 & registers.F_TURN_DIR else LED_RIGHT
        return leds
