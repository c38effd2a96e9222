"""Says when a client that holds the horn or direct drive must send its next sign of life."""

from dsd2010.tools.client.status import Status

_CYCLES = 3  # about 0.2 s; the pit waits for 1 s


class Beat:
    """It counts the pit's reports, so it suits a virtual table at any speed."""

    def __init__(self, status: Status) -> None:
        self._status = status
        self._last: int | None = None

    def is_due(self) -> bool:
        last, self._last = self._last, self._status.cycles // _CYCLES
        return last != self._last
