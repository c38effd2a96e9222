"""`dsd console`, put together: the server in the event loop, and the session in a thread beside it."""

import asyncio
import os
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from aiohttp import web

from dsd2010.tools.console.pages import Pages
from dsd2010.tools.console.server import Server
from dsd2010.tools.console.session import Session
from dsd2010.tools.console.source import Source


async def serve(source: Source, listener: socket.socket, *, opens_browser: bool) -> None:
    """Until a signal ends it. The session stops the motor first."""
    pages = Pages()
    session = Session(source, pages)
    runner = web.AppRunner(Server(pages, session.take).application, access_log=None, shutdown_timeout=1)
    await runner.setup()
    try:
        with _on_stop_signals(session.close):
            await web.SockSite(runner, listener).start()
            url = "http://{}:{}/".format(*listener.getsockname())
            print(f"Console: {url}\nCtrl-C ends it.", flush=True)
            if opens_browser and has_screen():
                threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
            await asyncio.to_thread(session.run)
    finally:
        session.close()
        await runner.cleanup()


def has_screen() -> bool:
    """Without one, `webbrowser` would start a text browser in this terminal."""
    if os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        return True
    return sys.platform in ("darwin", "win32") and "SSH_CONNECTION" not in os.environ


@contextmanager
def _on_stop_signals(act: Callable[[], None]) -> Iterator[None]:
    numbers = [signal.SIGINT, signal.SIGTERM]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        numbers.append(signal.SIGHUP)
    before = {number: signal.signal(number, lambda *_: act()) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
