"""Watch and drive the throttles of an SFR Multibus controller, and back up its tables."""

import argparse
import sys
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import asdict
from pathlib import Path
from typing import TypeVar

from dsd2010.core.pit_cells import SFR_STATE
from dsd2010.core.sfr import BAUDS
from dsd2010.tools.client import Client as PitClient
from dsd2010.tools.client.connection import open_pit
from dsd2010.tools.client.interlock import interlock_words
from dsd2010.tools.errors import UserError
from dsd2010.tools.neighbours.sfr import backup, backup_file, report
from dsd2010.tools.neighbours.sfr.client import (
    DEFAULT_BAUD,
    TOP_RATE,
    USUAL_RATE,
    Client,
    ErrorReply,
    open_controller,
)
from dsd2010.tools.neighbours.sfr.messages import BYTE, THROTTLES, Drive, Error, Function, State
from dsd2010.tools.neighbours.sfr.tables import TABLES, VEHICLES
from dsd2010.tools.neighbours.sfr.words import DIRECTIONS, STATES
from dsd2010.tools.settings.toml_file import write_file

_CHANGE_OF_STATE_S = 0.45  # three cycles, and one for the status
_DRIVE_FLAGS = (
    ("--speed", "target", "the target speed, 0 to 255"),
    ("--actual", "actual", "the actual speed, at once"),
    ("--limit", "limit", "the highest speed"),
    ("--acceleration", "acceleration_s", "in seconds, up to 90"),
    ("--braking", "braking_s", "in seconds, up to 90"),
)
_CONTROLS = (
    ("select", Function.SELECT, "vehicle", "put a vehicle on a throttle"),
    ("couple", Function.COUPLE, "leader", "let a throttle follow another"),
    ("uncouple", Function.UNCOUPLE, "", "end that"),
    ("take-over", Function.TAKE_OVER, "track", "put the vehicle that is on a track on a throttle"),
    ("hand-over", Function.HAND_OVER, "track", "hand a throttle's vehicle over to a track"),
)

_Job = Callable[[argparse.Namespace], None]
_Result = TypeVar("_Result")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    _add_port_arguments(parser)
    parser.set_defaults(port=None, baud=DEFAULT_BAUD, rate=USUAL_RATE)
    actions = parser.add_subparsers(required=True, metavar="ACTION")

    def add(name: str, job: _Job, text: str, throttle: str = "") -> argparse.ArgumentParser:
        action = actions.add_parser(name, help=text, description=text)
        action.set_defaults(job=job)
        _add_port_arguments(action)
        if throttle:
            nargs = "?" if throttle == "optional" else None
            action.add_argument("throttle", nargs=nargs, type=_number(THROTTLES), help="1 to 16")
        return action

    add("status", _status, "show all throttles, or one in full", "optional")
    drive = add("drive", _drive, "set a throttle's speed, direction, limit or ramps", "needed")
    drive.add_argument("--direction", choices=DIRECTIONS)
    for flag, name, text in _DRIVE_FLAGS:
        drive.add_argument(flag, dest=name, type=_number(BYTE), metavar="N", help=text)
    add("stop", _stop, "stop one throttle at once, or all until `resume`", "optional")
    add("resume", _resume, "end the stop of all")
    for name, function, subject, text in _CONTROLS:
        control = add(name, _control, text, "needed")
        control.set_defaults(function=function, value=0, direction=None)
        if subject:
            allowed, kept = (THROTTLES, "the leader's") if subject == "leader" else (VEHICLES.numbers, "kept")
            control.add_argument("value", type=_number(allowed), metavar=subject)
            control.add_argument("--direction", choices=DIRECTIONS, help=f"{kept} by default")
    saving = add("backup", _backup, "write the vehicles, tracks and throttles to a TOML file")
    saving.add_argument("file", type=Path)
    saving.add_argument(
        "--only", choices=[table.key for table in TABLES], action="append", help="this table; may be repeated"
    )
    restore = add("restore", _restore, "check such a file, and then write it to the controller")
    restore.add_argument("file", type=Path)
    restore.add_argument("--check", action="store_true", help="only check it and list it; needs no port")
    add("interlock", _interlock, "say what the pit's interlock does; here --port is the pit's")


def run(arguments: argparse.Namespace) -> None:
    arguments.job(arguments)


def _add_port_arguments(parser: argparse.ArgumentParser) -> None:
    """They count before the action and after it."""
    add = parser.add_argument
    add("--port", default=argparse.SUPPRESS, help="the controller's serial port, or `dsd sim`'s --sfr-link")
    add("--baud", default=argparse.SUPPRESS, type=int, choices=BAUDS, help=f"{DEFAULT_BAUD} by default")
    add(
        "--rate",
        default=argparse.SUPPRESS,
        type=_number(range(1, TOP_RATE + 1)),
        metavar="N",
        help=f"commands a second; {USUAL_RATE} by default, {TOP_RATE} on the controller's RS232 panel",
    )


def _number(allowed: range) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if text.isdecimal() and int(text) in allowed:
            return int(text)
        raise argparse.ArgumentTypeError(f"must be {allowed[0]} to {allowed[-1]}, not {text!r}")

    return parse


def _warn(message: str) -> None:
    print(message, file=sys.stderr)


def _port(arguments: argparse.Namespace) -> str:
    if not arguments.port:
        raise UserError("Name the serial port with --port.")
    return str(arguments.port)


def _open(arguments: argparse.Namespace) -> AbstractContextManager[Client]:
    return open_controller(_port(arguments), arguments.baud, arguments.rate)


def _status(arguments: argparse.Namespace) -> None:
    with _open(arguments) as client:
        address = arguments.throttle
        print(*(report.details(client, address) if address else report.overview(client)), sep="\n")


def _drive(arguments: argparse.Namespace) -> None:
    order = Drive(
        direction=DIRECTIONS.index(arguments.direction) if arguments.direction else None,
        **{name: getattr(arguments, name) for _, name, _ in _DRIVE_FLAGS},
    )
    if order == Drive():
        raise UserError("Say what to set, such as --speed 100.")
    with _open(arguments) as client:
        taken = asdict(
            _explained(client, arguments.throttle, lambda: client.drive(arguments.throttle, order))
        )
    told = [f"direction {DIRECTIONS[bool(taken['direction'])]}"] if arguments.direction else []
    for flag, name, _ in _DRIVE_FLAGS:
        if (asked := getattr(order, name)) is not None:
            correction = "" if taken[name] == asked else f" (the controller corrected {asked})"
            told.append(f"{flag.lstrip('-')} {taken[name]}{correction}")
    print(f"Throttle {arguments.throttle}: {', '.join(told)}.")


def _stop(arguments: argparse.Namespace) -> None:
    with _open(arguments) as client:
        if address := arguments.throttle:
            _explained(client, address, lambda: client.drive(address, Drive(target=0, actual=0)))
            print(f"Throttle {address} is stopped.")
        else:
            client.set_stop(True)
            print("All throttles are stopped until `dsd sfr resume`.")


def _resume(arguments: argparse.Namespace) -> None:
    with _open(arguments) as client:
        client.set_stop(False)
        if client.controller_status().is_stopped:
            raise UserError("The controller is still stopped: its emergency-stop input is active.")
    print("The throttles are free.")


def _control(arguments: argparse.Namespace) -> None:
    address, function = arguments.throttle, arguments.function
    with _open(arguments) as client:
        direction = DIRECTIONS.index(arguments.direction) if arguments.direction else None
        if direction is None and function != Function.COUPLE:
            direction = client.status(address).direction
        _explained(client, address, lambda: client.control(address, function, arguments.value, direction))
        time.sleep(_CHANGE_OF_STATE_S)
        print(*report.details(client, address), sep="\n")


def _explained(client: Client, address: int, command: Callable[[], _Result]) -> _Result:
    try:
        return command()
    except ErrorReply as error:
        if error.code != Error.NOT_ALLOWED:
            raise
        status = client.status(address)
        leader = f" to {status.leader}" if status.state == State.COUPLED else ""
        state = STATES.get(status.state, f"in state {status.state}")
        raise UserError(f"{error} Throttle {address} is {state}{leader}.") from error


def _backup(arguments: argparse.Namespace) -> None:
    tables = [table for table in TABLES if not arguments.only or table.key in arguments.only]
    with _open(arguments) as client:
        _warn(f"Reading for about {sum(len(table.numbers) for table in tables) / arguments.rate:.0f} s.")
        contents = backup.fetch(client, tables, _warn)
    write_file(arguments.file, backup_file.as_text(contents))
    print(f"Saved {backup.counted(contents)} to {arguments.file}.")


def _restore(arguments: argparse.Namespace) -> None:
    contents = backup_file.load(arguments.file, _warn)
    if arguments.check:
        print(backup_file.as_text(contents), end="")
        return
    with _open(arguments) as client:
        changed = backup.restore(client, contents, _warn)
    print(f"Restored {backup.counted(contents)}; {changed} differed.")


def _interlock(arguments: argparse.Namespace) -> None:
    with open_pit(_port(arguments)) as pit:
        state = PitClient(pit).read_cells([SFR_STATE], of_pit=True)[SFR_STATE]
    print(f"Interlock: {interlock_words(state)}.")
