"""Virtual tables for the client's tests."""

from dsd2010.tools.client import Client
from dsd2010.tools.sim.model.turntable import Turntable
from dsd2010.tools.sim.table import VirtualTable

NO_WAITS = dict.fromkeys((0x05, 0x13, 0x14, 0x15, 0x16, 0x17), 0)  # VD and T1 to T5 (5.4)


def quick_table():
    """A table without the waits around a move, and its client."""
    table = VirtualTable(Turntable())
    client = Client(table)
    client.write_cells(NO_WAITS)
    return table, client


def pose_as_version_1_0(table):
    """The PC hears that version, and neither F_NOT_ALIGNED nor F_WAS_CUT."""
    feed, last = table.status.feed, bytearray(2)

    def feed_as_then(byte):
        feed(0 if last == b"G\x01" else byte & 0x1F if last[1:] == b"E" else byte)
        last[:] = last[1], byte

    table.status.feed = feed_as_then
