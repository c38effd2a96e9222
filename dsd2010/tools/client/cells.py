"""Reads and writes many cells at a time, with several requests under way."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Mapping

from dsd2010.core import pc_commands
from dsd2010.core.pc_commands import encode
from dsd2010.tools.client.port import PitPort, SerialPit
from dsd2010.tools.errors import LinkError, TableError

Progress = Callable[[int, int], None]  # cells done, and cells in all

# Five writes with their reads fit the UART's FIFO, which is all that listens while the pit writes flash.
_UNDER_WAY = 5
# The first wait is short, as the pit is deaf for a moment after a USB port has been opened.
_WAITS_S = (0.6, 3.0, 3.0, 3.0)
_WRITE_TRIES = 3


class CellLine:
    """The cells of one board."""

    def __init__(self, port: PitPort, *, of_pit: bool) -> None:
        self._port = port
        self._of_pit = of_pit
        self._answers = port.status.pit_cells if of_pit else port.status.bridge_cells
        self._read = pc_commands.READ_PIT_CELL if of_pit else pc_commands.READ_BRIDGE_CELL
        self._write = pc_commands.WRITE_PIT_CELL if of_pit else pc_commands.WRITE_BRIDGE_CELL

    def read(self, addresses: Iterable[int], progress: Progress | None = None) -> dict[int, int]:
        return self._exchange({address: encode(self._read, address) for address in addresses}, {}, progress)

    def write(self, values: Mapping[int, int], progress: Progress | None = None) -> None:
        """Each is read back."""
        requests = {
            address: encode(self._write, address, value) + encode(self._read, address)
            for address, value in values.items()
        }
        self._exchange(requests, values, progress)

    def _exchange(
        self, requests: dict[int, bytes], expected: Mapping[int, int], progress: Progress | None
    ) -> dict[int, int]:
        if isinstance(self._port, SerialPit):
            self._port.skip_to_now()
        waiting = deque(requests)
        under_way: list[int] = []
        found: dict[int, int] = {}
        refusals: Counter[int] = Counter()
        silences = silences_in_a_row = 0
        while waiting or under_way:
            # A pit that keeps losing requests may have no queue for them.
            while waiting and len(under_way) < (_UNDER_WAY if silences < 2 else 1):
                under_way.append(waiting.popleft())
                self._answers.pop(under_way[-1], None)
                self._port.send_serial(requests[under_way[-1]])
            answered = self._await_any(under_way, silences_in_a_row)
            silences += not answered
            silences_in_a_row = 0 if answered else silences_in_a_row + 1
            if not answered:
                waiting.extendleft(reversed(under_way))
                under_way.clear()
            for address in answered:
                under_way.remove(address)
                value = self._answers[address]
                if value == expected.get(address, value):
                    found[address] = value
                    continue
                refusals[address] += 1
                if refusals[address] == _WRITE_TRIES:
                    raise TableError(
                        f"Cell 0x{address:02X} does not take {expected[address]}: it still holds {value}."
                    )
                waiting.appendleft(address)
            if progress:
                progress(len(found), len(requests))
        return {address: found[address] for address in requests}

    def _await_any(self, addresses: list[int], attempt: int) -> list[int]:
        def answered() -> list[int]:
            return [address for address in addresses if address in self._answers]

        try:
            self._port.run_until(answered, _WAITS_S[attempt])
        except TimeoutError:
            is_last = attempt == len(_WAITS_S) - 1
            if not self._of_pit and (is_last or (attempt and self._port.status.is_bridge_silent)):
                raise LinkError("The bridge does not answer. Check its power and the single wire.") from None
            if is_last:
                raise LinkError(
                    "The pit reports, but does not answer. Check the line from the PC to its RX pin."
                ) from None
        return answered()
