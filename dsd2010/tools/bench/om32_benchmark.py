"""The OM32 board's figures on an emulated chip."""

import itertools
from collections.abc import Iterator
from pathlib import Path

from dsd2010.core import om32
from dsd2010.om32 import commands
from dsd2010.tools.bench import probes
from dsd2010.tools.bench.chip import REAL_PICO
from dsd2010.tools.bench.om32_board import EmulatedOm32
from dsd2010.tools.flash.build import build_board
from dsd2010.tools.neighbours.om32 import orders

_FASTEST = 38_400
_SETTLE_S = 0.025
_ONE_PULSE_A_FRAME = 2  # the output that shows 3 %
_ROUNDS = 6
_UNANSWERED = 0xFFFFFFFF
_COUNT_PIN = 22  # unused on this board
_COUNT_AT = 0x40058010  # the watchdog's second scratch register

# The pins cannot show whether a fade was started anew, so the board's own count is read.
_COUNT_METER = f"""
def _count(_):
    machine.mem32[{_COUNT_AT}] = board.obeyed
machine.Pin({_COUNT_PIN}, machine.Pin.IN).irq(_count)
"""


def metered_board(
    image: Path, files: dict[str, bytes], address: int = 0, slowdown: float = 1.0
) -> EmulatedOm32:
    files = probes.with_heap_meter(files)
    files["boot.py"] += _COUNT_METER.encode()
    return EmulatedOm32(image, files, address, slowdown=slowdown)


def obeyed(board: EmulatedOm32) -> int:
    board.chip.mcu.write_uint32(_COUNT_AT, _UNANSWERED)
    probes.toggle_between_tasks(board.chip, _COUNT_PIN)
    while board.chip.mcu.read_uint32(_COUNT_AT) == _UNANSWERED:
        board.run(0.001)
    return int(board.chip.mcu.read_uint32(_COUNT_AT))


def heap_in_use(board: EmulatedOm32) -> int:
    probes.ask_heap(board.chip)
    while not probes.heap_bytes(board.chip):
        board.run(0.001)
    return probes.heap_bytes(board.chip)


def measure_om32(image: Path) -> Iterator[tuple[str, str]]:
    board = metered_board(image, build_board("om32"), slowdown=REAL_PICO)
    board.start()
    yield "om32, power-up to ready", f"{board.chip.now_us / 1000:.0f} ms"
    meter = probes.LoadMeter(board.chip)

    def scene(name: str, seconds: float, data: bytes = b"") -> tuple[str, str]:
        heap, count = heap_in_use(board), obeyed(board)
        meter.read()
        board.run(seconds + board.send(data, _FASTEST))
        load = meter.read()
        board.run(_SETTLE_S)
        after = heap_in_use(board)
        text = f"CPU {load:.0%}, heap {after // 1000} kB, {after - heap} bytes allocated"
        heard = f", {obeyed(board) - count} of {len(data) // om32.LENGTH} messages obeyed" if data else ""
        return f"om32, {name}", text + heard

    yield scene("at rest", 0.1)
    yield from _measure_levels(board)
    fades = b"".join(
        _once(orders.level(15 * (turn & 1), 4, is_log=False, is_pulse=False), output)
        for turn in range(_ROUNDS)
        for output in range(om32.OUTPUTS)
    )
    yield scene("32 fades, 38400 baud full", 0, fades)
    yield scene("32 fades, quiet line", 0.1)
    multibit = orders.multibit("1010101", is_dark_first=True).glowing()
    yield scene("multibit 7, 38400 baud full", 0, b"".join(_once(multibit, at % 32) for at in range(128)))


def _measure_levels(board: EmulatedOm32) -> Iterator[tuple[str, str]]:
    for output in range(om32.OUTPUTS):
        board.send(_once(orders.level(output % 16, 0, is_log=output < 16, is_pulse=False), output), _FASTEST)
    board.run(board.send(b"") + _SETTLE_S)
    began = board.chip.now_us
    board.run(0.06)
    frames = board.registers.rises(_ONE_PULSE_A_FRAME, began)
    longest_us = max(later - earlier for earlier, later in itertools.pairwise(frames))
    yield "om32, refresh rate", f"{1e6 / longest_us:.0f} Hz in the slowest frame"
    shares = board.registers.shares(frames[0], frames[-1])
    wanted = commands.LOG_PERCENT + commands.LINEAR_PERCENT
    error = max(abs(100 * share - percent) for share, percent in zip(shares, wanted, strict=True))
    yield "om32, duty of the 32 levels", f"within {error:.2f} points of the table's percentages"


def _once(order: orders.Order, output: int) -> bytes:
    return order.message(0, output, is_repeated=False)
