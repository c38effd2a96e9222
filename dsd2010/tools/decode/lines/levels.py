"""A channel as the lengths of its levels, which is what the firmware's decoders take."""

from array import array
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dsd2010.core.levels import GLITCH_BELOW_US
from dsd2010.tools.decode.findings import Remark
from dsd2010.tools.decode.recording import Channel, Times
from dsd2010.tools.decode.text import duration_text

_LONGEST_US = 0xFFFF


class Levels:
    """Level n begins at edge n; the end of the recording cuts the last. Spikes are taken out."""

    def __init__(self, channel: Channel) -> None:
        self._raw = channel.edges
        self._is_spike = np.diff(self._raw) < GLITCH_BELOW_US
        if self._is_spike.any():
            # Kept apart from LevelReader, which cuts long levels short and so loses the time.
            keep = np.ones(len(self._raw), np.bool_)
            for index in np.flatnonzero(self._is_spike):
                if keep[index]:
                    keep[index : index + 2] = False
                else:
                    self._is_spike[index] = False
            channel = replace(channel, edges=self._raw[keep])
        self.channel = channel
        self.starts = channel.edges
        self.lengths: Times = np.diff(channel.edges, append=channel.end)

    def spikes(self, protocol: str) -> Iterator[Remark]:
        for index in np.flatnonzero(self._is_spike):
            length = duration_text(self._raw[index + 1] - self._raw[index])
            yield Remark(float(self._raw[index]), protocol, f"spike of {length}, which the firmware ignores")


def timer_levels(lengths: Times) -> "array[int]":
    """Whole µs in 16 bits, as from the boards' timers."""
    rounded = np.minimum(lengths, _LONGEST_US)
    return array("H", np.rint(rounded, out=rounded).astype(np.uint16).tobytes())
