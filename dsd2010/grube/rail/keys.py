"""What the command station's keys do, by the slot that their address has."""

from dsd2010.core import registers
from dsd2010.core.address_slots import AD, AL, AS, FIXED_DIRECTION, FIXED_RIGHT, TRACK_POSITION, TRACK_SLOTS
from dsd2010.core.counters import BAD_POSITIONS, Counters
from dsd2010.core.pit_cells import INV_DIR_KEY, MAERKLIN, ON
from dsd2010.core.registers import F_LIGHT_ON, F_TURN_DIR, LEFT, RIGHT
from dsd2010.grube.moves.control import Control


class Keys:
    def __init__(self, control: Control, cells: bytearray, counters: Counters) -> None:
        self._control = control
        self._cells = cells
        self._counters = counters

    def press(self, slot: int, is_green: bool, now: int) -> None:
        control = self._control
        control.note_command()
        if slot in TRACK_SLOTS:
            self._go_to_track(self._cells[slot + TRACK_POSITION], now)
        elif slot == AD:
            is_left = is_green != (self._cells[INV_DIR_KEY] == ON)
            control.flags.set_01(F_TURN_DIR if is_left else 0, F_TURN_DIR)
        elif self._cells[MAERKLIN] == ON:
            self._press_maerklin_key(slot, is_green, now)
        elif slot == AL:
            control.flags.set_01(F_LIGHT_ON if is_green else 0, F_LIGHT_ON)
        elif slot == AS:
            control.step(LEFT if is_green else RIGHT, now)
        else:
            control.turn(LEFT if is_green else RIGHT, now)

    def _press_maerklin_key(self, slot: int, is_green: bool, now: int) -> None:
        control = self._control
        if slot != AL and slot != AS:
            control.step(LEFT if is_green else RIGHT, now)
        elif not is_green:
            control.stop()  # End and Clear
        elif slot == AL:
            control.flags.set_01(~control.flags.switched, F_LIGHT_ON)  # Input
        else:
            control.turn(control.flags.direction(), now)

    def _go_to_track(self, cell: int, now: int) -> None:
        position = (cell & registers.POSITION_MASK) + 1
        direction = self._control.flags.direction()
        if cell & FIXED_DIRECTION:
            direction = RIGHT if cell & FIXED_RIGHT else LEFT
        if position > registers.MAX_POSITIONS:
            self._counters.add(BAD_POSITIONS)  # 64 would read as an endless turn
        else:
            self._control.go_to_track(position, direction, now)
