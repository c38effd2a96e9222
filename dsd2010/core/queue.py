"""A queue of small integers that allocates nothing once made."""

from array import array


class Queue:
    def __init__(self, capacity: int) -> None:
        self._items = array("i", bytes(4 * capacity))
        self._head = 0
        self.length = 0

    def put(self, item: int) -> bool:
        """False if the queue is full."""
        if self.length == len(self._items):
            return False
        self._items[(self._head + self.length) % len(self._items)] = item
        self.length += 1
        return True

    def peek(self) -> int:
        return self._items[self._head]

    def take(self) -> int:
        item = self._items[self._head]
        self._head = (self._head + 1) % len(self._items)
        self.length -= 1
        return item
