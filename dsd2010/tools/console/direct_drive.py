"""Direct drive, which lasts only while one page keeps saying that its button is held."""

import time

from dsd2010.core.registers import F_TURN_GO
from dsd2010.tools.client import Client
from dsd2010.tools.console.orders import Order
from dsd2010.tools.console.pages import Page

HEARTBEAT_LIMIT_S = 0.6
_REPEAT_S = 0.25


class DirectDrive:
    """It outlives a connection, so that a motor left running by a pulled cable is stopped on its return."""

    def __init__(self) -> None:
        self.holder: Page | None = None
        self.may_be_running = False
        self._deadline = 0.0

    def begin(self, client: Client, order: Order) -> None:
        if time.monotonic() < order.came_at + HEARTBEAT_LIMIT_S:
            self.holder = order.page
            self.may_be_running = True
            self.hold(order)
            client.drive(order["power"], order["way"], load_control=order["has_load_control"])
            client.keep_alive()

    def hold(self, order: Order) -> None:
        """A late heartbeat starts nothing: that takes a new press."""
        if order.page is self.holder:
            self._deadline = order.came_at + HEARTBEAT_LIMIT_S

    def release(self) -> None:
        self.holder = None
        self._deadline = 0.0

    def watch(self, client: Client) -> None:
        """Call often. The command to stop is repeated until the pit's reports show that it came through."""
        now = time.monotonic()
        if not self.may_be_running or now < self._deadline:
            return
        is_repeat = bool(self._deadline) and not self.holder
        self.holder = None
        client.stop_driving()
        self._deadline = now + _REPEAT_S
        if is_repeat and (not client.status.is_busy or client.status.flags_01 & F_TURN_GO):
            self.may_be_running = False
