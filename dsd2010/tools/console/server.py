"""Serves the page and its WebSocket on loopback."""

import asyncio
import os
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from aiohttp import WSCloseCode, WSMsgType, web

from dsd2010.tools.console import guard, orders
from dsd2010.tools.console.orders import Order
from dsd2010.tools.console.pages import Page, Pages
from dsd2010.tools.errors import UserError

LOOPBACK = "127.0.0.1"
_PORTS_TO_TRY = 50
_LONGEST_MESSAGE = 256 * 1024

_STATIC = Path(__file__).with_name("static")
# Not from `mimetypes`: on Windows, the registry may call a script plain text.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def listen(port: int, *, may_take_next: bool) -> socket.socket:
    for number in range(port, port + (_PORTS_TO_TRY if may_take_next else 1)):
        try:
            return socket.create_server((LOOPBACK, number))
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno else str(error)
    raise UserError(f"Cannot listen on port {port}: {cause}. Choose another with --listen-port.")


class Server:
    def __init__(self, pages: Pages, take_order: Callable[[Order], None]) -> None:
        self._pages = pages
        self._take_order = take_order
        self._files = {path.name: path for path in _STATIC.iterdir() if path.suffix in _TYPES}
        self._sockets: set[web.WebSocketResponse] = set()
        self.application = web.Application(middlewares=[guard.refuse_strangers])
        self.application.on_response_prepare.append(guard.add_headers)
        self.application.on_shutdown.append(self._close_sockets)
        self.application.add_routes([web.get("/socket", self._talk), web.get("/{name:.*}", self._send_file)])

    async def _send_file(self, request: web.Request) -> web.Response:
        path = self._files.get(request.match_info["name"] or "index.html")
        if not path:
            raise web.HTTPNotFound
        return web.Response(body=path.read_bytes(), content_type=_TYPES[path.suffix], charset="utf-8")

    async def _talk(self, request: web.Request) -> web.WebSocketResponse:
        if "Origin" not in request.headers:
            raise web.HTTPForbidden(text="The console answers only its own page.")
        line = web.WebSocketResponse(timeout=1, max_msg_size=_LONGEST_MESSAGE, compress=False)
        await line.prepare(request)
        self._sockets.add(line)
        with self._pages.opened() as page:
            writer = asyncio.create_task(_write(page, line))
            try:
                async for message in line:
                    if message.type != WSMsgType.ERROR:
                        self._read(message.data, page)
            finally:
                self._take_order(Order("leave", {}, page))
                self._sockets.remove(line)
                writer.cancel()
        return line

    def _read(self, data: str | bytes, page: Page) -> None:
        try:
            self._take_order(orders.parse(data, page))
        except UserError as error:
            self._pages.notify(str(error), page)

    async def _close_sockets(self, _: web.Application) -> None:
        await asyncio.gather(*(line.close(code=WSCloseCode.GOING_AWAY) for line in self._sockets))


async def _write(page: Page, line: web.WebSocketResponse) -> None:
    with suppress(ConnectionError):
        async for text in page.texts():
            await line.send_str(text)
