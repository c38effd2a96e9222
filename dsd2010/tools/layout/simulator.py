"""`dsd sim`, put together: the layout and a view."""

import signal
import time
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from dsd2010.tools.layout.demo import start_demo
from dsd2010.tools.layout.layout import Layout
from dsd2010.tools.layout.monitor import Monitor
from dsd2010.tools.layout.options import LayoutOptions
from dsd2010.tools.layout.views.live_view import LiveView
from dsd2010.tools.layout.views.plain_view import HeadlessView, PlainView
from dsd2010.tools.sim.model.turntable import Turntable
from dsd2010.tools.terminal.screen import can_draw


def simulate(
    turntable: Turntable,
    *,
    speed: float,
    dips: Collection[int],
    state_path: Path | None,
    serial_link: Path | None,
    track_link: Path | None,
    is_headless: bool,
    is_demo: bool,
) -> None:
    """`watch_layout` for a table without neighbours."""
    options = LayoutOptions(turntable, speed, dips, state_path, serial_link, track_link)
    watch_layout(options, is_headless=is_headless, is_demo=is_demo)


def watch_layout(options: LayoutOptions, *, is_headless: bool, is_demo: bool) -> None:
    """Runs until a signal ends it, or until its output is closed."""
    view_type = HeadlessView if is_headless else LiveView if can_draw() else PlainView
    with (
        _noted_stop_signals() as stop_signals,
        Layout(options) as layout,
        closing(view_type(layout.table, monitor := Monitor(layout.table, layout.depot))) as view,
    ):
        layout.warn = view.warn
        view.open(layout.port_names)
        if is_demo:
            start_demo(monitor, view.warn)
        while not (stop_signals or view.is_cut_off):
            nap_s = layout.run_due()
            view.update()
            if nap_s:
                time.sleep(nap_s)


@contextmanager
def _noted_stop_signals() -> Iterator[list[int]]:
    """They are only noted: an exception could strike in the middle of a board's poll."""
    noted: list[int] = []
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup keeps its meaning
        numbers.append(signal.SIGHUP)
    before = {number: signal.signal(number, lambda got, _: noted.append(got)) for number in numbers}
    try:
        yield noted
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
