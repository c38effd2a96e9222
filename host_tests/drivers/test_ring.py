"""The ring against a stand-in for rp2.DMA that follows the RP2040's datasheet (2.5)."""

import random
import types

import pytest

from host_tests.support.pio import import_driver

ring_module = import_driver("drivers.ring")

LENGTH = 8192
COUNT_TRIGGERS = {0x5000001C + 0x40 * number: number for number in range(12)}  # CHn_AL1_TRANS_COUNT_TRIG


class Channel:
    def __init__(self, channels):
        self.channel = len(channels)
        self.channels = channels
        self.count = 0
        self.written = 0
        channels.append(self)

    def pack_ctrl(self, **fields):
        return types.SimpleNamespace(**fields)

    def config(self, read, write, count, ctrl, trigger=False):
        self.read, self.write, self.ctrl = read, write, ctrl
        self.count = count if trigger else 0

    def transfer(self, number):
        """Each item is its own number. A count that has run out stays 0 until the next item comes."""
        while number:
            if not self.count:
                restarter = self.channels[self.ctrl.chain_to]
                self.channels[COUNT_TRIGGERS[restarter.write]].count = restarter.read[0]
            assert self.count, "nothing restarted the channel"
            batch = min(number, self.count)
            ring_items = (1 << self.ctrl.ring_size) // 2
            for item in range(self.written + max(batch - self.kept, 0), self.written + batch):
                self.write.cast("H")[item % ring_items] = item & 0xFFFF
            self.written += batch
            self.count -= batch
            number -= batch

    kept = LENGTH  # of a batch; a test that reads none of it saves the time


@pytest.fixture
def ring_and_dma(monkeypatch):
    channels = []
    monkeypatch.setattr(ring_module.pio_fifo, "claim_channel", lambda: Channel(channels))
    ring = ring_module.Ring(0, 0, LENGTH)
    return ring, next(channel for channel in channels if channel.count)


def taken(ring):
    items = []
    while count := ring.take(256):
        items += [ring.items.cast("H")[ring.first + index & ring.mask] for index in range(count)]
    return items


def skip(ring, dma, number):
    dma.kept = 0
    while number:
        batch = min(number, LENGTH - 1)
        dma.transfer(batch)
        assert ring.take(LENGTH) == batch
        number -= batch
    dma.kept = LENGTH


def test_the_end_of_the_count_loses_and_repeats_nothing_in_any_lap(ring_and_dma):
    ring, dma = ring_and_dma
    lap = dma.count
    chance = random.Random(0)
    for number in range(1, 25):
        before_end = chance.choice((0, 1, 2, 255, 256, 7000))
        skip(ring, dma, number * lap - before_end - dma.written)
        for batch in (chance.choice((before_end, LENGTH - 1)), 0, 1, 300):
            first = dma.written
            dma.transfer(batch)
            assert taken(ring) == [item & 0xFFFF for item in range(first, first + batch)]


def test_a_month_of_the_busiest_rail_keeps_its_integers_small(ring_and_dma):
    """What the ring remembers repeats with each lap, so three stand for the month's 44,000."""
    ring, dma = ring_and_dma
    lap = dma.count
    states = []
    for _ in range(3):
        skip(ring, dma, lap)
        states.append({name: value for name, value in vars(ring).items() if isinstance(value, int)})
    assert states[0] == states[1] == states[2]


def test_an_overrun_across_the_end_of_the_count_goes_on_with_the_newest(ring_and_dma):
    ring, dma = ring_and_dma
    skip(ring, dma, dma.count - 5000)
    dma.transfer(2 * LENGTH)
    items = taken(ring)
    assert len(items) >= LENGTH // 2 - 1
    assert items == [item & 0xFFFF for item in range(dma.written - len(items), dma.written)]
