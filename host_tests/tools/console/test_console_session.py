"""Settings, names, and the virtual table's controls."""

import pytest

from dsd2010.tools.console.orders import Order
from dsd2010.tools.settings import CATALOGUE, load_names, names_path
from host_tests.tools.console.acting import PAGE


def titles(stage):
    return [error["title"] for error in stage.pit["errors"]]


def test_every_setting_is_read_and_a_bad_value_keeps_all_from_being_written(stage):
    def script():
        yield stage.is_ready
        assert stage.values.keys() == CATALOGUE.keys()
        assert (stage.values["bridge.VM"], stage.values["pit.DCC_TRACK1"]) == (170, "229 red")
        for bad in (128, None, [1], {"a": 1}, 1e999):
            stage.order("write_settings", values={"bridge.T5": 9, "bridge.V1L": bad})
        yield lambda: len(stage.notices) == 5
        assert all("bridge.V1L takes a whole number from 1 to 127" in notice for notice in stage.notices)
        stage.order("write_settings", values={"bridge.VM": 180, "pit.DCC_TRACK1": "17 green"})
        yield lambda: stage.values["bridge.VM"] == 180
        assert stage.values["bridge.T5"] == 55
        assert stage.views["guides"]["sensor"][0] == {"name": "VM", "value": pytest.approx(3.6)}
        assert stage.views["keys"]["dcc"]["17"] == {"title": "Track", "green": "1"}

    stage.play(script)


def test_without_a_bridge_the_pit_is_read_and_the_rest_follows_when_it_is_back(stage):
    def script():
        stage.order("fault", name="wire", is_on=True)
        yield stage.is_ready
        assert titles(stage) == ["E1: The bridge does not answer"]
        assert "pit.BASE" in stage.values
        assert "bridge.T5" not in stage.values
        stage.order("fault", name="wire", is_on=False)
        yield lambda: "bridge.T5" in stage.values

    stage.play(script)


def test_the_keyboard_sends_the_protocol_that_dip_2_selects_and_its_last_key_is_heard(stage):
    def press(protocol, colour):
        stage.order("key", protocol=protocol, address=225, colour=colour)
        yield 0.6
        return stage.table.house_light.is_high

    def script():
        yield stage.is_ready
        assert not (yield from press("motorola", "green"))
        assert (yield from press("dcc", "green"))
        stage.order("dip", number=2, is_on=True)
        yield 0.2
        assert stage.views["keys"]["heard"] == ["motorola"]
        assert (yield from press("dcc", "red"))
        assert not (yield from press("motorola", "red"))
        stage.order("watch_settings")
        yield 1
        assert stage.views["settings"]["heard"] == {"address": 225, "colour": "red", "protocol": "Motorola"}

    stage.play(script)


@pytest.mark.parametrize(
    ("fault", "code"), [("open", "E2"), ("short", "E3"), ("jam", "E5"), ("light", "E6"), ("dirt", "E8")]
)
def test_a_fault_leads_to_the_error_that_its_switch_names(stage, fault, code):
    def script():
        yield stage.is_connected
        stage.order("step", way="right")
        if fault == "dirt":  # a bridge at rest would miss its mark, and give up its position
            yield lambda: stage.model.angle > 2
        stage.order("fault", name=fault, is_on=True)
        yield lambda: titles(stage)
        assert titles(stage)[0].startswith(code)
        assert stage.pit["errors"][0]["remedy"]
        assert any(
            each["name"] == fault and code in each["hint"] for each in stage.views["workbench"]["faults"]
        )

    stage.play(script)


def test_a_hang_is_told_though_no_error_comes_with_it(stage):
    def script():
        yield stage.is_ready
        assert not titles(stage)
        stage.table.usb.received += bytes.fromhex(
            "E1 72 01"
        )  # RESTART shows this while it has nothing to say
        yield lambda: titles(stage)
        assert titles(stage) == ["The pit board hung, and its watchdog restarted it"]

    stage.play(script)


def test_a_lost_bridge_with_a_hall_sensor_goes_to_a_track_as_its_remedy_says(stage):
    def script():
        stage.model.has_magnet = True
        yield stage.is_connected
        stage.order("write_settings", values=dict.fromkeys(("VD", "T1", "T2", "T3", "T4", "T5"), 0))
        yield lambda: stage.notices
        for position in (48, 1):  # it has to have met the magnet once
            stage.go(position)
            yield from stage.arrival()
        stage.go(5)
        yield lambda: stage.model.angle > 5
        stage.order("power_cut", board="bridge")
        yield lambda: stage.pit["canHome"] and not stage.pit["isActive"]
        assert "Hall magnet" in stage.pit["errors"][-1]["remedy"]
        stage.go(48)
        yield from stage.arrival()
        assert (stage.model.position, stage.pit["isKnown"], titles(stage)) == (48, True, [])

    stage.play(script)


def test_the_display_board_gives_way_while_a_pc_sends_on_rs232(stage):
    def note():
        return stage.views["state"]["table"]["panel"]["note"]

    def script():
        yield stage.is_connected
        for _ in range(40):  # a whole round of its own questions
            assert not note()
            yield 0.1
        stage.table.send_serial(bytes.fromhex("C1 01 01"))
        yield 0.2
        assert note()
        assert stage.table.house_light.is_high
        yield lambda: not note()

    stage.play(script)


def test_the_drawing_follows_dip_1_and_shows_the_track_relay_and_the_signals(stage):
    def script():
        yield stage.is_connected
        stage.order("dip", number=1, is_on=True)
        stage.order("write_settings", values={"pit.RELAYS": "follow", "pit.SIGNAL_MODULE": 4})
        yield lambda: stage.notices
        stage.order("use_track", position=5, is_in_use=False)
        stage.order("step", way="right")
        yield from stage.arrival()
        yield 1
        table = stage.views["state"]["table"]
        assert table["angle"] == pytest.approx(15, abs=0.5)
        assert table["powered"] == [2]
        assert (table["signals"][1], table["signals"][2]) == ("red", "green")
        assert [track["isInUse"] for track in stage.views["tracks"]["tracks"]] == [
            n != 5 for n in range(1, 25)
        ]

    stage.play(script)


def test_an_sfr_interlock_that_keeps_the_bridge_says_why(stage):
    def script():
        yield stage.is_connected
        stage.table.sfr.listeners.clear()
        stage.order("write_settings", values={"pit.SFR": 1})
        yield lambda: titles(stage)
        assert titles(stage) == ["The SFR interlock keeps the bridge: the SFR controller does not answer"]

    stage.play(script)


def test_the_horn_ends_with_the_page_that_sounds_it(stage):
    def script():
        yield stage.is_connected
        stage.order("switch", name="horn", is_on=True)
        yield 0.3
        assert stage.pit["switches"]["horn"]
        stage.session.take(Order("leave", {}, PAGE))
        yield 0.3
        assert not stage.pit["switches"]["horn"]

    stage.play(script)


def test_names_go_to_their_file_and_a_damaged_one_is_reported_and_left_alone(stage):
    def script():
        yield stage.is_connected
        stage.order("name_track", position=3, name='Süd "1"')
        yield 0.1
        assert load_names() == {3: 'Süd "1"'}
        assert stage.views["tracks"]["tracks"][2]["name"] == 'Süd "1"'
        names_path().write_text("[names")
        stage.order("name_track", position=4, name="Ost")
        yield 0.1
        assert titles(stage) == ["The track names cannot be read"]
        assert names_path().read_text() == "[names"

    stage.play(script)


def test_a_real_pit_refuses_the_virtual_tables_orders(stage):
    def script():
        yield stage.is_connected
        stage.order("fault", name="jam", is_on=True)
        yield 0.1
        assert stage.notices == ["Only the virtual table can do that."]
        assert stage.views["state"]["table"] is None

    stage.play(script, over_cable=True)
