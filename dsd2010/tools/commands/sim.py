"""Run the virtual turntable."""

import argparse

from dsd2010.tools.layout.options import LayoutOptions, add_layout_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--headless", action="store_true", help="show only the ports' names and warnings")
    parser.add_argument("--demo", action="store_true", help="perform one move after the start")
    add_layout_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    options = LayoutOptions.from_arguments(arguments)

    # Imported late, so that the other commands work without termios.
    from dsd2010.tools.layout.simulator import watch_layout

    watch_layout(options, is_headless=arguments.headless, is_demo=arguments.demo)
