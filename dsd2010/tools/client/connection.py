"""From a port's name, or from none, to a client."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager

from dsd2010.tools.client.client import Client
from dsd2010.tools.client.finder import find_pit
from dsd2010.tools.client.port import SerialPit, open_port

PORT_VARIABLE = "DSD_PORT"


def port_name(wanted: str | os.PathLike[str] | None) -> str:
    return os.fspath(wanted or os.environ.get(PORT_VARIABLE) or find_pit())


@contextmanager
def open_pit(name: str | None) -> Iterator[SerialPit]:
    """Unlike `connect`, it sends nothing, so the caller chooses the pit's first command."""
    with closing(open_port(port_name(name))) as pit:
        yield pit


def connect(port: str | os.PathLike[str] | None = None) -> Client:
    """Without `port`, that of DSD_PORT, or else the one on which a pit is heard. Close it, or use `with`."""
    pit = open_port(port_name(port))
    try:
        client = Client(pit)
        client.refresh()
    except BaseException:
        pit.close()
        raise
    return client
