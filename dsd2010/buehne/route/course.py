"""Where a move is to end, and what the bridge has to find out on the way before it trusts its count."""

from dsd2010.buehne.drive.travel import Travel
from dsd2010.buehne.orders import NO_TARGET
from dsd2010.buehne.route.bearing import Bearing
from dsd2010.buehne.route.homing import Homing
from dsd2010.core.registers import ENDLESS, is_target, stepped


class Course:
    def __init__(self, travel: Travel, cells: bytearray) -> None:
        self._travel = travel
        self._position = travel.position
        self._homing = Homing(travel)
        self._bearing = Bearing(travel, cells)
        self._ordered = NO_TARGET
        self._told = 0  # the position that a bearing checks
        self._renamings = 0
        self._has_passed = False  # the target
        self.is_taking_bearing = False
        self.target = NO_TARGET  # ENDLESS while the count is in doubt

    def accept(self, target: int, count: int) -> bool:
        position = self._position
        must_home = position.can_home() and not target & ENDLESS
        if not ((must_home or position.is_known(count)) and is_target(target, count)):
            return False
        self._homing.target = NO_TARGET
        self._ordered = self.target = target
        self._renamings = 0
        self._has_passed = self.is_taking_bearing = False
        if must_home:
            self._homing.begin(target, count)
            self.target = ENDLESS
        return True

    def is_homing(self) -> bool:
        return self._homing.target != NO_TARGET

    def aim(self) -> bool:
        """Just before the motor starts. False if the relay has to change first."""
        travel = self._travel
        if self._position.is_told:
            self.is_taking_bearing = True
            self.target = ENDLESS
            self._told = self._position.number
            self._bearing.begin()
        elif self.must_turn_back():
            self._has_passed = False
            travel.motor.turn(-travel.motor.direction)
            return False
        return True

    def follow(self, now: int) -> bool:
        """Call at each edge of a mark. True if the way to the target has changed."""
        travel = self._travel
        position = self._position
        is_renamed = self._renamings != travel.renamings
        has_homed = self._homing.target and self._homing.has_found()
        if is_renamed or has_homed or (self.is_taking_bearing and not position.is_told):
            # The magnet has settled the count.
            self._renamings = travel.renamings
            self._homing.target = NO_TARGET
            self._has_passed = self.is_taking_bearing and self._ordered == self._told
            self.target = self._ordered
        elif not (self.is_taking_bearing and self._bearing.is_taken(now)):
            return False
        elif position.is_lost:
            self.target = position.number  # on a mark, the user can name it beyond doubt
        else:
            first_mark = stepped(position.number, -travel.motor.direction, travel.count)
            self._has_passed = self._ordered == first_mark or self._ordered == self._told
            self.target = self._ordered
        self.is_taking_bearing = False
        return True

    def is_at_target(self) -> bool:
        """On its mark. One that the magnet covers is position 1, whatever the count says."""
        number = self._position.number
        return number == self.target and (number == 1 or not self._travel.magnet.is_here())

    def must_crawl(self) -> bool:
        return self.is_taking_bearing or self._has_passed or self._position.number == self.target

    def must_turn_back(self) -> bool:
        """Between two marks: the target lies behind, and the magnet is not about to rename it."""
        position = self._position
        if position.number == self.target and position.side == self._travel.motor.direction:
            self._has_passed = True
        return self._has_passed and (position.number == 1 or not self._travel.magnet.is_behind)
