"""Download the MicroPython image for the emulated chips, unless it is at hand, and print its path."""

import argparse

from dsd2010.tools.flash.image import get_image


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(arguments: argparse.Namespace) -> None:
    print(get_image())
