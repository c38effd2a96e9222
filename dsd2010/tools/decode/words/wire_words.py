"""The single wire's frames in plain words."""

from dsd2010.core import bridge_cells, fast_wire, wire_frames
from dsd2010.tools.decode.words import register_words as words


def _direction(is_from_pit: bool) -> str:
    return "pit to bridge" if is_from_pit else "bridge to pit"


def _cell(address: int) -> str:
    return words.cell(bridge_cells.TABLE, address)


def _drive(value: int) -> str:
    is_running = value & wire_frames.DRIVE_RUN
    return f"direct drive at power {value & wire_frames.DRIVE_DUTY}" if is_running else "direct drive off"


def frame_words(frame: bytes, is_from_pit: bool) -> str:
    identifier, contents, last = frame
    if is_from_pit:
        meanings = {
            wire_frames.FLAGS_01: words.pit_flags(contents),
            wire_frames.TARGET: words.target(contents),
            wire_frames.FLAGS_03: f"extras: {words.extras(contents)}",
            wire_frames.WRITE_CELL: f"write {last} to {_cell(contents)}",
            wire_frames.READ_CELL: f"read {_cell(contents)}",
            wire_frames.DIRECT_DRIVE: _drive(contents),
            wire_frames.HALT: "emergency stop",
        }
    else:
        meanings = {
            wire_frames.FLAGS_02: words.wire_flags(contents),
            wire_frames.ERRORS: words.errors(contents),
            wire_frames.POSITION: f"position {contents}",
            wire_frames.SENSOR: f"sensor {contents}",
            wire_frames.CURRENT: f"motor current {contents}",
            wire_frames.CELL_VALUE: f"{_cell(contents)} is {last}",
        }
    return f"{_direction(is_from_pit)}: {meanings.get(identifier, 'unknown identifier')}"


def fast_frame_words(payload: bytes, is_from_pit: bool) -> str:
    parts = _orders(payload) if is_from_pit else _report(payload)
    number = payload[fast_wire.CONTROL] & fast_wire.NUMBER
    return f"{_direction(is_from_pit)}, fast frame {number}: {'; '.join(parts)}"


def _orders(payload: bytes) -> list[str]:
    control = payload[fast_wire.CONTROL]
    cell = _cell(payload[fast_wire.CELL_ADDRESS])
    optional = (
        (payload[fast_wire.TARGET], words.target(payload[fast_wire.TARGET])),
        (payload[fast_wire.FLAGS_03], words.extras(payload[fast_wire.FLAGS_03])),
        (payload[fast_wire.DIRECT_DRIVE], _drive(payload[fast_wire.DIRECT_DRIVE])),
        (control & fast_wire.READ_CELL, f"read {cell}"),
        (control & fast_wire.WRITE_CELL, f"write {payload[fast_wire.CELL_VALUE]} to {cell}"),
        (control & fast_wire.HALT, "emergency stop"),
        (control & fast_wire.ANSWER_AT_ONCE, "answer at once"),
    )
    return [words.pit_flags(payload[fast_wire.FLAGS_01]), *(text for is_set, text in optional if is_set)]


def _report(payload: bytes) -> list[str]:
    return [
        words.wire_flags(payload[fast_wire.FLAGS_02], payload[fast_wire.ERRORS]),
        f"position {payload[fast_wire.POSITION]}",
        f"sensor {payload[fast_wire.SENSOR]}",
        f"motor current {payload[fast_wire.CURRENT]}",
        f"cell value {payload[fast_wire.CELL_VALUE]}",
        words.errors(payload[fast_wire.ERRORS]),
    ]
