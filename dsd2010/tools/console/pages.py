"""The open pages, and what each is still to be told. A page that does not read holds nobody up."""

import asyncio
import json
from collections import deque
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager, suppress
from typing import Any

Message = dict[str, Any]

_SIGN_OF_LIFE_S = 1.0
_MOST_EVENTS = 100


class Page:
    def __init__(self, views: dict[str, str]) -> None:
        self.views = dict(views)  # only the newest of each type counts
        self.events: deque[str] = deque(maxlen=_MOST_EVENTS)
        self.has_news = asyncio.Event()

    async def texts(self) -> AsyncIterator[str]:
        while True:
            self.has_news.clear()
            while self.views or self.events:
                yield self.views.pop(next(iter(self.views))) if self.views else self.events.popleft()
            with suppress(TimeoutError):
                async with asyncio.timeout(_SIGN_OF_LIFE_S):
                    await self.has_news.wait()
            if not self.has_news.is_set():
                yield '{"type": "alive"}'


class Pages:
    """Make it in the event loop. `show`, `tell` and `notify` may be called from another thread."""

    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._pages: set[Page] = set()
        self._views: dict[str, str] = {}
        self._shown: dict[str, str] = {}  # the other thread's copy

    @contextmanager
    def opened(self) -> Iterator[Page]:
        page = Page(self._views)
        self._pages.add(page)
        try:
            yield page
        finally:
            self._pages.remove(page)

    def show(self, kind: str, view: Message) -> None:
        """To all pages if it has changed, and to those that open later."""
        text = json.dumps({"type": kind} | view)
        if text != self._shown.get(kind):
            self._shown[kind] = text
            self._loop.call_soon_threadsafe(self._show, kind, text)

    def tell(self, kind: str, event: Message, page: Page | None = None) -> None:
        """Once, to one page or to all."""
        self._loop.call_soon_threadsafe(self._tell, json.dumps({"type": kind} | event), page)

    def notify(self, text: str, page: Page | None = None, *, is_bad: bool = True) -> None:
        self.tell("notice", {"text": text, "isBad": is_bad}, page)

    def _show(self, kind: str, text: str) -> None:
        self._views[kind] = text
        for page in self._pages:
            page.views[kind] = text
            page.has_news.set()

    def _tell(self, text: str, only: Page | None) -> None:
        for page in [only] if only else self._pages:
            page.events.append(text)
            page.has_news.set()
