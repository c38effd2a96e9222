"""What `dsd sfr` prints of the controller and its throttles."""

from collections.abc import Iterator

from dsd2010.tools.neighbours.sfr.client import Client
from dsd2010.tools.neighbours.sfr.messages import Fault, State, ThrottleStatus
from dsd2010.tools.neighbours.sfr.tables import THROTTLE_NAMES, TRACKS, VEHICLES, Table
from dsd2010.tools.neighbours.sfr.words import DIRECTIONS, FAULTS, STATES

_ROW = "{:<13}{:<14}{:<11}{:>6}{:>8}{:>7}  {}"


def overview(client: Client) -> Iterator[str]:
    controller = client.controller_status()
    yield (
        f"Controller {_version(controller.major_version, controller.minor_version)}, "
        f"up to {controller.throttle_count} throttles, scale {_scale(controller.scale)}"
        + (", STOPPED" if controller.is_stopped else "")
    )
    present = [address for address, summary in client.summaries().items() if summary.state != State.ABSENT]
    if not present:
        yield "No throttle is on the Multibus."
        return
    yield _ROW.format("Throttle", "Vehicle", "Direction", "Target", "Actual", "Limit", "State")
    for address in present:
        status = client.status(address)
        yield _ROW.format(
            _named(client, THROTTLE_NAMES, address),
            _named(client, VEHICLES, status.vehicle),
            DIRECTIONS[bool(status.direction)],
            status.target,
            status.actual,
            status.limit,
            _state(status) + (f"; {_fault(status)}" if status.fault != Fault.NONE else ""),
        )


def details(client: Client, address: int) -> Iterator[str]:
    status = client.status(address)
    facts = {"Throttle": _named(client, THROTTLE_NAMES, address), "State": _state(status)}
    if status.state != State.ABSENT:
        facts |= {
            "Fault": _fault(status),
            "Vehicle": f"{_named(client, VEHICLES, status.vehicle)}, up to {status.max_decivolts / 10} V",
            "Direction": DIRECTIONS[bool(status.direction)],
            "Speed": f"target {status.target}, actual {status.actual}, limit {status.limit}",
            "Ramps": f"acceleration {status.acceleration_s} s, braking {status.braking_s} s",
            "Last track": _named(client, TRACKS, status.track) if status.track else "none",
            "Followed": "by another throttle" if status.followed else "no",
            "Scale": _scale(status.scale),
            "Version": _version(status.major_version, status.minor_version),
        }
    return (f"{label:<12}{text}" for label, text in facts.items())


def _named(client: Client, table: Table, number: int) -> str:
    return f"{number} {client.read(table, number).name}".rstrip() if number in table.numbers else "none"


def _state(status: ThrottleStatus) -> str:
    words = STATES.get(status.state, f"unknown state {status.state}")
    return f"{words} to {status.leader}" if status.state == State.COUPLED else words


def _fault(status: ThrottleStatus) -> str:
    return FAULTS.get(status.fault, f"unknown fault {status.fault}")


def _version(major: int, minor: int) -> str:
    return f"{major}.{minor:02}"


def _scale(code: int) -> str:
    return "14 V" if code else "12 V"
