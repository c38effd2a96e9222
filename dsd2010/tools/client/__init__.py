"""Drives a turntable from Python. docs/library.md is the guide."""

from dsd2010.tools.client.client import Client
from dsd2010.tools.client.connection import connect
from dsd2010.tools.client.finder import find_pit
from dsd2010.tools.client.port import PitPort
from dsd2010.tools.client.state import Fault, Heard, State
from dsd2010.tools.errors import LinkError, TableError, UserError

__all__ = [
    "Client",
    "Fault",
    "Heard",
    "LinkError",
    "PitPort",
    "State",
    "TableError",
    "UserError",
    "connect",
    "find_pit",
]
