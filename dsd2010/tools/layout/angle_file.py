"""The format of the file that holds the bridge's true angle."""

import json
from pathlib import Path

from dsd2010.core.registers import MAX_POSITIONS
from dsd2010.tools.errors import UserError

NAME = "turntable.json"
FORMAT_VERSION = 1


def encode(angle: float, positions: int) -> bytes:
    return (
        json.dumps({"format": FORMAT_VERSION, "angle": angle % 360, "positions": positions}).encode() + b"\n"
    )


def load(path: Path) -> tuple[float, int]:
    """The angle and the number of positions."""
    try:
        record = json.loads(path.read_bytes(), parse_float=_number)
    except (ValueError, RecursionError) as error:
        raise _damaged(path, f"it is not JSON ({error})") from error
    if not isinstance(record, dict):
        raise _damaged(path, "it is not a JSON object")
    version, angle, positions = record.get("format"), record.get("angle"), record.get("positions")
    if type(version) is not int or version < 1:
        raise _damaged(path, '"format" must be a whole number from 1')
    if version > FORMAT_VERSION:
        raise UserError(
            f"{path} has format {version}, which is newer than this dsd's format {FORMAT_VERSION}. "
            "Update dsd or choose another --state."
        )
    if isinstance(angle, bool) or not isinstance(angle, int | float) or not -360 <= angle <= 360:
        raise _damaged(path, '"angle" must be a number from -360 to 360')
    if type(positions) is not int or not 2 <= positions <= MAX_POSITIONS:
        raise _damaged(path, f'"positions" must be a whole number from 2 to {MAX_POSITIONS}')
    return float(angle), positions


def _number(text: str) -> int | float:
    """JSON makes no difference between 48 and 48.0."""
    number = float(text)
    return int(number) if number.is_integer() else number


def _damaged(path: Path, cause: str) -> UserError:
    return UserError(f"{path} is damaged: {cause}. Mend it, or choose another --state to start afresh.")
