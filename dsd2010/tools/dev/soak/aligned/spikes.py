"""A train of spikes on one input of either board."""

import random
from collections.abc import Callable
from functools import partial

from dsd2010.tools.dev.soak.aligned.table import AlignedTable
from dsd2010.tools.sim.ports import Switch

SENSOR = "sensor spikes"
HALL = "Hall spikes"
EMERGENCY_STOP = "emergency-stop spikes"
LEARN_BUTTON = "learn-button spikes"

_SHORT_MS = 4
_LONG_MS = 30
_LEAST_GAP_MS = 10  # or two spikes would be one long one

_Spike = Callable[[AlignedTable, random.Random], None]


def _on_model(name: str, values: tuple[object, ...], long_share: float) -> _Spike:
    def spike(table: AlignedTable, chance: random.Random) -> None:
        setattr(table.model, name, chance.choice(values))
        for_ms = chance.randint(1, _LONG_MS if chance.random() < long_share else _SHORT_MS)
        table.after(for_ms, lambda: setattr(table.model, name, None))

    return spike


def _on_switches(switches: Callable[[AlignedTable], tuple[Switch, ...]]) -> _Spike:
    def spike(table: AlignedTable, chance: random.Random) -> None:
        switch = chance.choice(switches(table))
        if "value" not in vars(switch):
            # The board reads the other level, whatever a hand does to the switch meanwhile.
            vars(switch)["value"] = lambda: int(switch.is_closed)
            table.after(chance.randint(1, _SHORT_MS), lambda: vars(switch).pop("value"))

    return spike


def _on_contact(table: AlignedTable, chance: random.Random) -> None:
    contact = chance.choice(table.contacts)
    contact.close()
    table.after(chance.randint(1, _SHORT_MS), contact.open)


def _on_wire(table: AlignedTable, chance: random.Random) -> None:
    table.cut_off_at = table.now_ms  # any frame may be lost
    table.pull_wire(chance.randrange(1000), chance.randint(1, 200))


def _on_rail(table: AlignedTable, chance: random.Random) -> None:
    table.add_rail_spike(chance.randrange(500), chance.randint(1, 120))


INPUTS: dict[str, _Spike] = {
    SENSOR: _on_model("sensor_spike", (0.0, 1.7, 2.8, 4.5, 5.0), 0.1),
    "motor-current spikes": _on_model("current_spike", (0.0, 2.5, 5.1), 0.1),
    HALL: _on_model("hall_spike", (True, True, True, False), 0.1),
    "contact spikes": _on_contact,
    "wire spikes": _on_wire,
    "rail spikes": _on_rail,
    "DIP-switch spikes": _on_switches(lambda table: table.dip_switches),
    "hand-switch spikes": _on_switches(lambda table: (table.hand_contact, table.hand_direction)),
    LEARN_BUTTON: _on_switches(lambda table: (table.learn_button,)),
    EMERGENCY_STOP: _on_switches(lambda table: (table.emergency_stop,)),
}


def put_on(name: str, table: AlignedTable, chance: random.Random) -> None:
    mean_gap_ms = chance.choice((20, 60, 300))
    lasts_ms = chance.randint(300, 2500)
    table.note(f"{name}, about every {mean_gap_ms + _LEAST_GAP_MS} ms for {lasts_ms} ms")
    at_ms = 0
    while at_ms < lasts_ms:
        table.after(at_ms, partial(INPUTS[name], table, chance))
        at_ms += _LEAST_GAP_MS + round(chance.expovariate(1 / mean_gap_ms))
