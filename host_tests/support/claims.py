"""What a table's outputs say about alignment, read as a user reads them."""

from host_tests.support.pit import NOT_ALIGNED


def _bcd(byte):
    return int(f"{byte:02X}")


def claims(table):
    """By output, the position at which it says that a locomotive may drive. The lamp names none."""
    table.s88.load()
    table.s88.reset()
    table.run(0.01)
    said = {}
    for name, data in (("S88", table.s88.load()), ("feedback", table.feedback.data)):
        if not data[0] & 1:
            said[name] = _bcd(data[1])
    if not table.status.errors_01 & NOT_ALIGNED:
        said["RS232"] = table.status.position
    if table.signal_white.brightness:
        said["white"] = table.turntable.position
    return said


def is_ready_at(table, position):
    is_there = table.turntable.position == position and abs(table.turntable.degrees_from_mark) < 0.2
    return is_there and claims(table) == dict.fromkeys(("S88", "feedback", "RS232", "white"), position)


def is_stranded(table):
    """At rest, nothing says ready, and S88 has no position."""
    return (
        claims(table) == {} and table.s88.load()[:2] == table.feedback.data[:2] and not table.feedback.data[1]
    )
