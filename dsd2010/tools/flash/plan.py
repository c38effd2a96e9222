"""What must change on a board for it to hold a build and no other module."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

from dsd2010.tools.flash.pico import Listing


@dataclass(frozen=True)
class Plan:
    """Each list is in an order that works: a folder is emptied before it goes and made before it fills."""

    stale: list[str]
    new_folders: list[str]
    to_write: list[str]


def listing_of(files: Mapping[str, bytes]) -> Listing:
    folders = {str(folder) for path in files for folder in PurePosixPath(path).parents[:-1]}
    return dict.fromkeys(folders) | {path: hashlib.sha256(data).hexdigest() for path, data in files.items()}


def make_plan(found: Listing, wanted: Listing) -> Plan:
    stale = [path for path in found if path not in wanted or (found[path] is None) != (wanted[path] is None)]
    missing = sorted(path for path, _ in wanted.items() - found.items())
    return Plan(
        stale=sorted(stale, reverse=True),
        new_folders=[path for path in missing if wanted[path] is None],
        to_write=[path for path in missing if wanted[path] is not None],
    )
