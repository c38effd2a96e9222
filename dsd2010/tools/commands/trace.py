"""Write what a healthy system's pins look like, from the emulated chips, as a file for PulseView."""

import argparse
import importlib.util
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from dsd2010.tools.errors import UserError
from dsd2010.tools.flash.image import get_image
from dsd2010.tools.trace import files
from dsd2010.tools.trace.scenarios import SCENARIOS, Scenario
from dsd2010.tools.trace.signals import Trace

_LOG_EVERY_S = 0.25


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "\n".join(
        [
            "scenarios:",
            *(f"  {name:<10}{scenario.summary}" for name, scenario in SCENARIOS.items()),
            "",
            "An emulated second takes about half a minute for each chip.",
            "The emulated UART moves no pin, so RS232 is drawn from its bytes and their times.",
        ]
    )
    parser.add_argument("scenario", choices=SCENARIOS, metavar="SCENARIO", help=", ".join(SCENARIOS))
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help="a sigrok session (.sr) or a .vcd; default: SCENARIO.sr"
    )


def run(arguments: argparse.Namespace) -> None:
    path = arguments.out or Path(f"{arguments.scenario}.sr")
    files.check_destination(path)
    if not all(map(importlib.util.find_spec, ("rp2040py", "littlefs"))):
        raise UserError("The emulator is not installed. In the project's folder, run: pip install '.[bench]'")
    trace = _record(SCENARIOS[arguments.scenario], get_image())
    files.save(trace, path)
    print(f"Wrote {path}: {len(trace.signals)} channels, {trace.length_us / 1e6:.2f} s at 1 MHz.")
    print("The chips are emulated. RS232 is drawn from its bytes and their times.")


def _record(scenario: Scenario, image: Path) -> Trace:
    from dsd2010.tools.trace.recording import Recording

    console = Console(stderr=True)
    logged_s = 0.0
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Emulating", total=scenario.seconds)

        def show(seconds: float) -> None:
            nonlocal logged_s
            bar.update(task, completed=seconds)
            if not console.is_terminal and seconds >= logged_s + _LOG_EVERY_S:
                logged_s += _LOG_EVERY_S
                console.out(f"Emulated {logged_s:.2f} of about {scenario.seconds:g} s", highlight=False)

        recording = Recording(image, show, scenario.pit_cells, scenario.bridge_cells, scenario.dips)
        scenario.play(recording)
    return recording.trace()
