"""Gives objects half-empty attribute tables, which makes the loop quicker.

MicroPython enlarges such a table only when it is full. To find a method, it first fails to find it there,
and in a full table that means trying every place.
"""

import builtins

from dsd2010.core.compat import const

_WORTH_IT_FROM = const(6)  # attributes


def make_roomy(root: object) -> None:
    """It and every object of ours that it leads to. Nothing but their speed changes."""
    fillers = [name for name in dir(builtins) if name[0] != "_"]  # these names take no heap
    seen = set()
    waiting = [root]
    while waiting:
        item = waiting.pop()
        if isinstance(item, list):
            waiting += item
        elif id(item) not in seen and hasattr(type(item), "__module__") and hasattr(item, "__dict__"):
            seen.add(id(item))
            attributes = dict(item.__dict__)
            waiting += attributes.values()
            if len(attributes) >= _WORTH_IT_FROM:
                _rebuild(item, attributes, fillers)


def _rebuild(item: object, attributes: "dict[str, object]", fillers: "list[str]") -> None:
    for name in fillers[: len(attributes) // 2 + 2]:
        setattr(item, name, None)
    # From the back, a freed place is marked as never used, and that is what ends a search.
    for name in reversed(list(item.__dict__)):
        delattr(item, name)
    for name, value in attributes.items():
        setattr(item, name, value)
