"""The MEB-Tron interface's figures on an emulated chip."""

from collections.abc import Iterator
from pathlib import Path

from dsd2010.mebtron import pins
from dsd2010.tools.bench import probes
from dsd2010.tools.bench.chip import REAL_PICO
from dsd2010.tools.bench.mebtron_board import EmulatedInterface
from dsd2010.tools.flash.build import build_board

_WINDOW_MS = 200
_START = b"G1:0:49\rG2:50:149\r"


def measure_interface(image: Path) -> Iterator[tuple[str, str]]:
    bench = EmulatedInterface(image, build_board("mebtron"), slowdown=REAL_PICO)
    chip = bench.chip
    reset = probes.PinRecorder(chip, pins.RESET)
    bench.boot()
    yield "power-up to the first answer", f"{chip.now_us / 1000:.0f} ms"

    meter = probes.LoadMeter(chip)
    yield "ground state", _scene(bench, meter)
    bench.line.send(_START)
    bench.run_ms(60)
    yield "normal operation, quiet", _scene(bench, meter)
    bench.cards.occupancy = dict.fromkeys(bench.cards.occupancy, 255)
    bench.line.send(b"".join(b"N1:%d:%d\r" % (1 + count % 9, count % 10) for count in range(60)))
    yield "N1 and GBM back to back", _scene(bench, meter)
    bench.line.send(b"N4\r" * 180)
    bench.run_ms(20)
    yield "N4 back to back", _scene(bench, meter)

    bench.run_until(lambda: not bench.line.backlog_us, 1000)
    for cause in ("last command", "hang", "DTR off"):
        since = chip.now_us
        if cause == "hang":
            with bench.hung():
                bench.run_until(lambda: bench.cards.is_in_reset, 100)
        else:
            bench.set_dtr(cause != "DTR off")
            bench.run_until(lambda: bench.cards.is_in_reset, 1100)
        yield f"{cause} to reset", f"{(reset.times_of(0)[-1] - since) / 1000:.3f} ms"
        bench.set_dtr(True)
        bench.line.send(_START)
        bench.run_ms(40)


def _scene(bench: EmulatedInterface, meter: probes.LoadMeter) -> str:
    before = bench.heap_in_use()
    meter.read()
    bench.run_ms(_WINDOW_MS)
    load = meter.read()
    after = bench.heap_in_use()
    return f"CPU {load:.0%}, heap {after // 1000} kB, {after - before} bytes allocated"
