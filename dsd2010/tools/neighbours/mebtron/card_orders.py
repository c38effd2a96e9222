"""Typed lines that play the layout's part on virtual cards."""

import re

from dsd2010.tools.errors import UserError
from dsd2010.tools.neighbours.mebtron.cards import Cards

EXAMPLES = "`occupy 3 1`, `heat on`, `short on`, `stop off` or `cards`"
WORDS = ("occupy", "heat", "short", "stop", "cards")


def obey(cards: Cards, line: str) -> list[str]:
    """Returns what there is to show."""
    switches = {"heat": cards.overheat, "short": cards.short_circuit, "stop": cards.emergency_stop}
    match line.split():
        case ["cards"]:
            return cards.describe()
        case [name, "on" | "off" as level] if name in switches:
            switches[name].is_closed = level == "on"
        case ["occupy", address, value]:
            if _byte(address) not in cards.occupancy:
                raise UserError(f"There is no occupancy card at address {address}. Take a throttle's.")
            cards.occupancy[_byte(address)] = _byte(value)
        case _:
            raise UserError(f"The cards do not know {line!a}. They take lines such as {EXAMPLES}.")
    return []


def _byte(text: str) -> int:
    if not re.fullmatch("[0-9]{1,3}", text) or int(text) > 255:
        raise UserError(f"{text!a} is not a number from 0 to 255.")
    return int(text)
