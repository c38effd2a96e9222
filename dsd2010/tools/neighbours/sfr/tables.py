"""The controller's three tables, described once for the client, the backups and the virtual controller."""

from dataclasses import dataclass

from dsd2010.tools.neighbours.sfr.messages import BYTE, THROTTLES, Command, clamp

NAME_SIZE = 8
_CODE_PAGE = "cp1252"
_NO_CHARACTERS = bytes((*range(0x20), 0x7F, 0x81, 0x8D, 0x8F, 0x90, 0x9D))
_TO_SPACES = bytes.maketrans(_NO_CHARACTERS, b" " * len(_NO_CHARACTERS))


@dataclass(frozen=True)
class Field:
    key: str
    allowed: range
    default: int  # of the virtual controller
    at_most: str = ""  # the key of an earlier field
    at_least: str = ""

    @property
    def is_volts(self) -> bool:
        """Then its value counts tenths."""
        return self.key.endswith("volts")

    def allowed_beside(self, values: dict[str, int]) -> range:
        low, high = values.get(self.at_least, self.allowed[0]), values.get(self.at_most, self.allowed[-1])
        return range(low, high + 1)


@dataclass(frozen=True)
class Entry:
    name: str
    values: dict[str, int]  # by the fields' keys


@dataclass(frozen=True)
class Table:
    key: str
    numbers: range
    read: Command
    write: Command
    fields: tuple[Field, ...] = ()

    def fresh(self) -> Entry:
        return Entry("", {field.key: field.default for field in self.fields})

    def encode(self, entry: Entry) -> bytes:
        return encode_name(entry.name) + bytes(entry.values[field.key] for field in self.fields)

    def decode(self, data: bytes) -> Entry:
        name = data[:NAME_SIZE].translate(_TO_SPACES).decode(_CODE_PAGE).rstrip(" ")
        return Entry(name, {field.key: data[at] for at, field in enumerate(self.fields, NAME_SIZE)})

    def corrected(self, entry: Entry) -> Entry:
        values: dict[str, int] = {}
        for field in self.fields:
            values[field.key] = clamp(entry.values[field.key], field.allowed_beside(values))
        return Entry(entry.name, values)


VEHICLES = Table(
    "vehicle",
    range(1, 256),
    Command.READ_VEHICLE,
    Command.WRITE_VEHICLE,
    (
        Field("mode", range(3), 0),
        Field("max_volts", range(20, 141), 120),
        Field("start_volts", range(141), 0, at_most="max_volts"),
        Field("pulse_volts", range(141), 0),
        Field("frequency_a_hz", range(16, 101), 16),
        Field("frequency_b_hz", range(16, 101), 100, at_least="frequency_a_hz"),
        Field("acceleration_s", range(241), 5),
        Field("braking_s", range(241), 5),
    ),
)
TRACKS = Table(
    "track",
    BYTE,
    Command.READ_TRACK,
    Command.WRITE_TRACK,
    (Field("volts", range(141), 140), Field("vehicle", BYTE, 0)),
)
THROTTLE_NAMES = Table("throttle", THROTTLES, Command.READ_THROTTLE, Command.WRITE_THROTTLE)
TABLES = (VEHICLES, TRACKS, THROTTLE_NAMES)


def encode_name(name: str) -> bytes:
    """Raises ValueError, with the cause, for a name that the controller cannot hold."""
    for character in name:
        code = character.encode(_CODE_PAGE, "ignore")
        if not code or code in _NO_CHARACTERS:
            raise ValueError(f"has {character!r}, which is no printable character of Windows-1252")
    if len(name) > NAME_SIZE:
        raise ValueError(f"has {len(name)} characters, and the controller keeps {NAME_SIZE}")
    return name.encode(_CODE_PAGE).ljust(NAME_SIZE)
