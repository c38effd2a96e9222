"""What a board's logic is handed in place of hardware.

Where `machine` has a fitting class, the port has its shape, so `main.py` hands it over unwrapped.
"""

from dsd2010.core.compat import Protocol, ptr16


class LevelSource(Protocol):
    """A line whose levels are timed.

    Each level is reported once, in µs: when it ends, or when it has lasted the source's limit. A source may
    also have a quicker `has_news()`, which says how many there are to read.
    """

    def read_into(self, levels: ptr16) -> int:
        """Fill `levels` with the oldest unread ones and return how many."""


class LevelSink(Protocol):
    """An open-drain line."""

    def play(self, levels: ptr16, count: int) -> None:
        """Start to hold the line low, free, low, free ... for these times in µs. `count` is even."""


class Serial(Protocol):
    def any(self) -> int: ...

    def readinto(self, buffer: bytearray, count: int) -> "int | None": ...

    def write(self, byte: bytearray) -> "int | None": ...


class ByteSink(Protocol):
    def write(self, byte: bytearray) -> int:
        """One byte; 0 if there is no room for it."""


class SpareLines(Protocol):
    """The pit's lines to neighbouring systems. Each is set up only when a setting asks for it."""

    def set_pc_baud(self, baud: int) -> Serial:
        """The RS232 port at that rate, with no pauses between its bytes. `write` takes any length."""

    def open_om32(self) -> ByteSink:
        """19200 baud, odd parity."""

    def open_sfr(self, baud: int) -> Serial:
        """`write` takes any length."""


class Console(Protocol):
    """The USB port."""

    def read_byte(self) -> int:
        """-1 if none waits."""

    def write(self, byte: bytearray) -> int:
        """How many it took: 0 while no PC reads. Keep offering the rest, as that is how the port recovers."""


class FeedbackLine(Protocol):
    def show(self, data: bytearray) -> bool:
        """Send the bytes of `core.feedback` from the next frame on. False if it is too soon."""


class S88Register(Protocol):
    def show(self, data: bytearray, latched: int) -> None:
        """The next load takes `data` with `latched` added to its first byte; later ones take it without."""

    def loaded(self) -> int:
        """The bits of the first byte that the station has loaded since the last call."""

    def was_reset(self) -> bool:
        """Whether RESET has risen since the last call."""


class Input(Protocol):
    def value(self) -> int: ...


class Output(Protocol):
    def value(self, level: int) -> None: ...


class Analog(Protocol):
    def read_u16(self) -> int:
        """0..65535 for 0..5.1 V ahead of the input divider."""


class Dimmer(Protocol):
    def duty_u16(self, duty: int) -> None: ...


class MotorStage(Protocol):
    def power(self, duty: int) -> None:
        """Pulse the motor at 0..127. The pulses end by themselves unless this is called again."""


class Contact(Protocol):
    def closed_time(self) -> int:
        """For how many 10 µs the pin was low since the last call, which is less than 650 ms ago."""

    def pull(self, is_pulling: bool) -> None:
        """Pull the pin low, as an output."""


class SusiLine(Protocol):
    """Sends the words of `core.susi`."""

    def tx_fifo(self) -> int:
        """How many words wait."""

    def put(self, word: int) -> None: ...


class Files(Protocol):
    """Small files in flash. A write is all or nothing, may stall for 400 ms and may raise OSError."""

    def read(self, name: str) -> bytes:
        """The file's contents; empty if there is none."""

    def write(self, name: str, data: bytes) -> None: ...


class Lookout(Protocol):
    def __call__(self) -> int:
        """The events that the hardware has seen since the last call, as the board names them."""


class Board(Protocol):
    """One with a `Schedule` also offers its `run_next`, which the loop on a chip then calls."""

    def poll(self, now: int) -> "bool | None":
        """Do what is due. Call it once a millisecond. True if something cannot wait that long."""

    def shut_down(self) -> None:
        """Make the outputs safe and save what is unsaved."""
