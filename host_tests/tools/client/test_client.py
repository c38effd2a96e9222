"""The client on the virtual table. The model's angle is the judge."""

import json

import pytest

from dsd2010.tools.calibrate.remote import Remote
from dsd2010.tools.client import Client, LinkError, TableError, UserError
from dsd2010.tools.client.route import route
from dsd2010.tools.sim.table import VirtualTable
from host_tests.support import panel
from host_tests.support.default_cells import BRIDGE, PIT, without_version
from host_tests.support.rail import dcc_levels
from host_tests.tools.client.tables import quick_table

PG1, ZERO_BASED, FAST_WIRE, DBG = 0x31, 0xB4, 0xB6, 0x80


@pytest.mark.parametrize(
    ("position", "count", "end", "direction", "way"),
    [
        (5, 48, "house", None, (5, 1)),
        (47, 48, "house", None, (47, -1)),
        (25, 48, "house", None, (25, 1)),
        (47, 48, "house", "right", (47, 1)),
        (5, 48, "far", None, (29, -1)),
        (24, 48, "either", None, (48, -1)),
        (5, 48, "either", "left", (29, -1)),
        (25, 48, "either", None, (1, 1)),
        (8, 15, "either", None, (8, 1)),
    ],
)
def test_a_route_from_position_1_is_the_shortest_that_is_allowed(position, count, end, direction, way):
    assert route(1, position, count, end, direction) == way


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((0, 48, "house", None), "1 to 48, not 0"),
        ((65, 48, "house", None), "1 to 48, not 65"),
        ((True, 48, "house", None), "not True"),
        ((3, 15, "far", None), "none lies opposite"),
        ((3, 48, "back", None), "'back'"),
        ((3, 48, "house", "up"), "'up'"),
    ],
)
def test_an_impossible_route_names_its_cause(arguments, cause):
    with pytest.raises(UserError, match=cause):
        route(1, *arguments)


@pytest.mark.parametrize("options", [{}, {PG1: 0xFF, ZERO_BASED: 1}, {FAST_WIRE: 0}])
def test_moves_and_state_are_the_same_whatever_the_pit_does_to_its_reports(options):
    table, first = quick_table()
    first.write_cells(options, of_pit=True)
    table.status.__init__()  # as if the port were opened anew
    client = Client(table)
    assert client.goto(24, end="far") == 48
    assert table.turntable.position == 48
    table.contacts[0].close()
    client.run(0.6)
    state = json.loads(json.dumps(client.state()))
    assert (state["position"], state["target"], state["direction"]) == (48, 48, "left")
    assert (state["is_busy"], state["contacts"], state["errors"]) == (False, [True, False, False], [])
    client.step("right")
    assert table.turntable.position == client.snapshot()["position"] == 1


def test_calibration_s_remote_goes_to_the_true_position_once_a_client_has_read_the_options():
    table, client = quick_table()
    client.write_cells({PG1: 0xFF, ZERO_BASED: 1}, of_pit=True)
    client.refresh()
    Remote(table).go(2, 1)
    assert table.turntable.position == 2


def test_a_move_that_is_not_waited_for_refuses_others_and_can_be_stopped():
    table, client = quick_table()
    assert client.turn("left", wait=False) == 25
    for command in (client.step, lambda: client.set_position(3)):
        with pytest.raises(TableError, match="is moving"):
            command()
    table.run_until(lambda: table.turntable.duty, 5)
    client.run(0.5)
    client.stop()
    assert table.turntable.is_at_rest
    assert table.turntable.position == client.snapshot()["position"] == 48


def test_a_move_that_somebody_else_stops_is_an_error():
    table, client = quick_table()
    client.goto(10, wait=False)
    client.run(1.0)
    table.send_serial(bytes.fromhex("C1 00 40"))
    with pytest.raises(TableError, match="stopped at position 2, short of 10"):
        client.wait()


def test_a_fault_comes_with_its_code_and_remedy_and_does_not_bar_the_next_move():
    table, client = quick_table()
    table.turntable.is_jammed = True
    with pytest.raises(TableError, match=r"E5: jammed.*Free the bridge"):
        client.step()
    assert [fault["code"] for fault in client.state()["errors"]] == ["E5"]
    table.turntable.is_jammed = False
    client.step()
    assert table.turntable.position == 2


def test_a_move_that_the_pit_refuses_is_an_error():
    table, client = quick_table()
    table.emergency_stop.is_closed = True
    with pytest.raises(TableError, match="did not start"):
        client.goto(3)


def test_a_lost_position_bars_moves_until_it_is_set():
    table, client = quick_table()
    client.goto(5, wait=False)
    table.run_until(lambda: table.turntable.duty, 5)
    table.restart_bridge()
    client.run(2.0)
    with pytest.raises(TableError, match="position unknown"):
        client.goto(3)
    client.set_position(7)
    state = client.snapshot()
    assert (state["position"], state["is_position_known"], state["errors"]) == (7, True, [])


@pytest.mark.parametrize(("position", "way"), [(47, {}), (23, {"end": "either"}), (2, {"direction": "left"})])
def test_a_lost_bridge_that_can_find_its_magnet_takes_a_target_but_no_step_or_turn(position, way):
    table = panel.lose_beside_the_magnet(panel.quick_table())
    client = Client(table)
    assert client.state()["can_home"]
    for command in (client.step, client.turn):
        with pytest.raises(TableError, match=r"position unknown.*Hall magnet"):
            command()
    target = client.goto(position, **way)
    assert table.turntable.position == target == (2 if position == 2 else 47)
    state = client.snapshot()
    assert (state["is_position_known"], state["can_home"], state["errors"]) == (True, False, [])


def test_a_refused_search_is_no_arrival_even_at_the_position_that_was_last_counted():
    table = panel.lose_beside_the_magnet(panel.quick_table())
    table.emergency_stop.is_closed = True
    with pytest.raises(TableError, match="did not start"):
        Client(table).goto(table.status.position, wait=False)


@pytest.mark.parametrize("arriving", ["", "c4 2d 00"])
def test_go_follows_only_a_target_that_the_pit_has_reported_back(arriving):
    table, client = quick_table()
    table.send_serial(bytes.fromhex("c4 28 00"))  # left over from a move that was stopped
    send = table.send_serial
    table.send_serial = lambda data: send(bytes.fromhex(arriving) if data[0] == 0xC4 else data)
    with pytest.raises(LinkError, match="does not take the target 2"):
        client.goto(2)
    client.run(1.0)
    assert table.turntable.angle == 0


def test_a_cut_wire_ends_the_wait_and_fails_a_read():
    table, client = quick_table()
    client.goto(10, wait=False)
    client.run(0.5)
    table.is_wire_cut = True
    with pytest.raises(TableError, match="E1"):
        client.wait()
    with pytest.raises(LinkError, match="bridge does not answer"):
        client.read_cells([1])


def test_closing_ends_direct_drive_but_leaves_the_lights():
    table, client = quick_table()
    with client:
        client.light(True)
        client.flash_light(True)
        client.drive(60, "left")
        client.run(1.0)
        assert table.turntable.duty == pytest.approx(60 / 127)
        assert table.turntable.is_relay_on
        assert client.snapshot()["current_volts"] > 0.3
    table.run(0.3)
    assert not table.turntable.duty
    assert table.house_light.is_high
    state = Client(table).state()
    assert (state["light"], state["flash_light"]) == (True, True)


def test_switches_send_the_documented_flags_and_closing_takes_back_the_calls():
    table, client = quick_table()
    sent = bytearray()
    table.send_serial = sent.extend
    with client:
        for switch in (client.horn, client.hooter, client.sound, client.flash_light):
            switch(True)
    assert sent.hex(" ") == "c2 01 01 c2 02 02 c2 04 04 c2 08 08 c2 00 03"


def test_a_debug_value_is_not_shown_as_volts():
    _, client = quick_table()
    client.write_cells({DBG: 3}, of_pit=True)
    assert client.state()["sensor_volts"] is None


def test_the_last_address_heard_has_number_colour_and_protocol():
    table, client = quick_table()
    assert client.last_heard() is None
    table.send_rail(dcc_levels(1000, green=True))
    client.run(0.1)
    assert client.last_heard() == {"address": 1000, "colour": "green", "protocol": "DCC"}


def test_cells_are_read_as_fast_as_the_pit_can_answer():
    table = VirtualTable()
    table.run(1.0)
    found = Client(table).read_cells(range(0x60))
    assert list(found.values()) == BRIDGE[:0x60]
    assert table.now_us - 1e6 < 0x60 * 26_000  # a reply has every other turn of 12 ms


@pytest.mark.parametrize("lost", [{0, 1, 2, 3, 4}, {2}, set(range(0, 400, 7))])
def test_lost_requests_are_repeated(lost):
    table = VirtualTable()
    send, numbers = table.send_serial, iter(range(400))
    table.send_serial = lambda data: next(numbers) in lost or send(data)
    found = Client(table).read_cells(range(16), of_pit=True)
    assert without_version(found, PIT[:16]) == PIT[:16]


def test_a_cell_that_does_not_take_its_value_is_named():
    with pytest.raises(TableError, match="0x00 does not take 9"):
        Client(VirtualTable()).write_cells({0x34: 1, 0x00: 9}, of_pit=True)


def test_a_pit_that_hears_nothing_is_told_from_a_silent_one():
    table = VirtualTable()
    table.send_serial = lambda data: None
    with pytest.raises(LinkError, match="reports, but does not answer"):
        Client(table).state()


def test_over_usb_the_client_outlasts_the_deafness_after_an_echo():
    table = VirtualTable()
    table.run(1.0)
    usb = UsbSide(table)
    usb.send_serial(b"XYZ")
    client = Client(usb)
    client.step(wait=False)
    assert client.snapshot()["is_busy"]


class UsbSide:
    def __init__(self, table):
        self.status = type(table.status)()
        self.run, self.run_until = table.run, table.run_until
        self.send_serial = table.usb.received.extend
        table.devices.append(self._listen)
        self._bytes = table.usb_out

    def _listen(self):
        while self._bytes:
            self.status.feed(self._bytes.popleft())
