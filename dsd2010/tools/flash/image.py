"""The MicroPython image that the emulated chips boot."""

import hashlib
import http.client
import os
import urllib.request
from pathlib import Path

import platformdirs

from dsd2010.tools.errors import UserError

NAME = "RPI_PICO-20250415-v1.25.0.uf2"
URL = f"https://micropython.org/resources/firmware/{NAME}"
SHA256 = "e0c40eacf1afc550a6add74888c48bb981b28788a6d75a62a0e2444e997b9864"
OVERRIDE = "DSD_MICROPYTHON_UF2"

_UF2_MAGIC = b"UF2\n"


def cached_path() -> Path:
    return platformdirs.user_cache_path("dsd2010") / NAME


def find_image() -> Path | None:
    """The image named in the environment, or else the cached one. Never downloads."""
    if chosen := os.environ.get(OVERRIDE):
        path = Path(chosen)
        if not path.is_file() or not path.read_bytes().startswith(_UF2_MAGIC):
            raise UserError(f"{OVERRIDE} names {path}, which is not a UF2 file.")
        return path
    path = cached_path()
    return path if path.is_file() and _is_pinned(path.read_bytes()) else None


def get_image() -> Path:
    if found := find_image():
        return found
    path = cached_path()
    advice = f"Save that file as {path}, or name another image in {OVERRIDE}."
    try:
        with urllib.request.urlopen(URL, timeout=60) as response:
            data = response.read()
    except (OSError, http.client.HTTPException) as error:
        raise UserError(f"Cannot download {URL} ({error}). {advice}") from error
    if not _is_pinned(data):
        raise UserError(f"What came from {URL} does not have the SHA-256 {SHA256}. {advice}")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path


def _is_pinned(data: bytes) -> bool:
    return hashlib.sha256(data).hexdigest() == SHA256
