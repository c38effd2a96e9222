"""Reads a sigrok session: a zip file with a description and chunks of raw samples."""

import configparser
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from dsd2010.tools.decode import limits
from dsd2010.tools.decode.recording import NO_TIME_BASE, EdgeCollector, ReadOptions, Recording
from dsd2010.tools.decode.text import parse_rate, printable
from dsd2010.tools.errors import UserError

_BLOCK_BYTES = 1 << 20
_WIDEST_SAMPLE = 64
_ESCAPES = {"s": " ", "t": "\t", "n": "\n", "r": "\r"}


class _ZipSource(io.BufferedReader):
    """`zipfile` reads the whole index in one go, and makes an object of every entry."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > limits.MOST_ZIP_INDEX_BYTES:
            raise UserError(
                f"The session has too many chunks: their index is over the limit of "
                f"{limits.MOST_ZIP_INDEX_BYTES // 10**6} MB. Save a shorter range."
            )
        return super().read(size)


def read_session(path: Path, options: ReadOptions) -> Recording:
    try:
        with _ZipSource(io.FileIO(path)) as source, zipfile.ZipFile(source) as archive:
            return _read(archive, options)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError) as error:
        raise UserError(
            f"The session is damaged or cut short ({printable(str(error))}). Save or copy it again."
        ) from None


def _read(archive: zipfile.ZipFile, options: ReadOptions) -> Recording:
    folder, device = _device(archive)
    names = {
        int(found[1]) - 1: re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), name)
        for key, name in device.items()
        if (found := re.fullmatch(r"probe([1-9]\d{0,3})", key))
    }
    collector = EdgeCollector(dict(sorted(names.items())), options)
    if analog := sum(key.startswith("analog") for key in device):
        collector.notes.append(f"Analog channels left out: {analog}.")
    width = int(device.get("unitsize", "1"))
    if not max(names) // 8 < width <= _WIDEST_SAMPLE:
        raise ValueError(f"unitsize {width} with probe{max(names) + 1}")
    samplerate = options.samplerate or parse_rate(device.get("samplerate", ""))
    if not samplerate:
        raise UserError(NO_TIME_BASE)
    chunks = _chunks(archive, folder + device.get("capturefile", "logic-1"))
    total = sum(chunk.file_size for chunk in chunks)
    if total > limits.MOST_SAMPLE_BYTES:
        raise UserError(
            f"The session unpacks to {total / 1e9:.1f} GB; the limit is "
            f"{limits.MOST_SAMPLE_BYTES // 10**9} GB. Save a shorter range, or sample at 1 MHz."
        )
    if total < width:
        raise UserError("The session holds no samples.")

    done = 0
    previous = b""
    for block in _blocks(archive, chunks, width):
        if not previous:
            previous = block[:width]
            for number in collector.names:
                collector.set_level(number, 0, bool(previous[number // 8] >> number % 8 & 1))
        _collect(previous + block, width, done, 1e6 / samplerate, collector)
        previous = block[-width:]
        done += len(block) // width
        options.progress(done * width / total)
    return collector.finish(0, done * 1e6 / samplerate, samplerate)


def _device(archive: zipfile.ZipFile) -> tuple[str, dict[str, str]]:
    """The folder that the session lies in, if it was packed again, and its description."""
    entry = next((each for each in archive.infolist() if each.filename.split("/")[-1] == "metadata"), None)
    if entry is None:
        raise UserError(
            "This zip file is no sigrok session. Export a Saleae .sal file or a spreadsheet as CSV; "
            "unpack an archive first."
        )
    if entry.file_size > limits.MOST_METADATA_BYTES:
        raise UserError(f"The session's metadata is over the limit of {limits.MOST_METADATA_BYTES:,} bytes.")
    _check_packing(entry)
    with archive.open(entry) as file:
        text = file.read(limits.MOST_METADATA_BYTES).decode("utf-8-sig", "surrogateescape")
    metadata = configparser.ConfigParser(interpolation=None, strict=False, delimiters=("=",))
    try:
        metadata.read_string(text)
        return entry.filename.removesuffix("metadata"), dict(metadata["device 1"])
    except (configparser.Error, KeyError):
        raise ValueError("its metadata describes no device") from None


def _check_packing(entry: zipfile.ZipInfo) -> None:
    # The other methods unpack without a bound on memory.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or entry.flag_bits & 1:
        raise UserError("The session is encrypted, or not packed with deflate as sigrok does. Save it again.")


def _chunks(archive: zipfile.ZipFile, stem: str) -> list[zipfile.ZipInfo]:
    pattern = re.compile(re.escape(stem) + r"(?:-(\d{1,9}))?")
    numbered = {
        int(found[1] or 1): entry
        for entry in archive.infolist()
        if (found := pattern.fullmatch(entry.filename))
    }
    for number in range(1, len(numbered) + 1):
        if number not in numbered:
            raise ValueError(f"chunk {number} is missing")
        _check_packing(numbered[number])
    return [numbered[number] for number in sorted(numbered)]


def _blocks(archive: zipfile.ZipFile, chunks: list[zipfile.ZipInfo], width: int) -> Iterator[bytes]:
    """Whole samples, though a chunk may end inside one."""
    rest = b""
    for chunk in chunks:
        with archive.open(chunk) as file:
            while data := file.read(_BLOCK_BYTES):
                data = rest + data
                whole = len(data) - len(data) % width
                rest = data[whole:]
                if whole:
                    yield data[:whole]


def _collect(block: bytes, width: int, first: int, sample_us: float, collector: EdgeCollector) -> None:
    """`block` begins with the sample before number `first`."""
    samples = np.frombuffer(block, np.uint8).reshape(-1, width)
    for lane in {number // 8 for number in collector.names}:
        numbers = [number for number in collector.names if number // 8 == lane]
        changes = samples[1:, lane] ^ samples[:-1, lane]
        changes &= sum(1 << number % 8 for number in numbers)
        places = np.flatnonzero(changes != 0)
        changed = changes[places]
        for number in numbers:
            own = places[changed & 1 << number % 8 != 0]
            collector.add_edges(number, (own + first).astype(np.float64) * sample_us)
