"""Read a logic analyser's recording: a timeline in plain words, then the timing violations."""

import argparse
from pathlib import Path

from dsd2010.tools.decode.roles import DESCRIPTIONS, Role
from dsd2010.tools.decode.text import parse_rate, printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a sigrok session (.sr), VCD or CSV")
    parser.add_argument("--json", action="store_true", help="one object a line, for every valid packet")
    parser.add_argument(
        "--samplerate", type=_rate, metavar="RATE", help="such as 1MHz, for a file that does not say"
    )
    channels = parser.add_argument_group("channels", "By name or number. Those not given are looked for.")
    channels.add_argument(
        "--ignore", action="append", default=[], metavar="CHANNEL", help="leave it out; may be repeated"
    )
    for role in Role:
        channels.add_argument(f"--{role}", dest=role.name, metavar="CHANNEL", help=DESCRIPTIONS[role])
    parser.set_defaults(code_without_reader=0)  # `dsd decode FILE | head` is no failure


def run(arguments: argparse.Namespace) -> None:
    from dsd2010.tools.decode.job import decode_file  # numpy would slow every other command's start

    wishes = {role: wanted for role in Role if (wanted := getattr(arguments, role.name)) is not None}
    decode_file(arguments.file, arguments.samplerate, arguments.ignore, wishes, arguments.json)


def _rate(text: str) -> float:
    rate = parse_rate(text)
    if rate is None:
        raise argparse.ArgumentTypeError(
            f'"{printable(text)}" is no sample rate, such as 24MHz, 50k or 1000000'
        )
    return rate
