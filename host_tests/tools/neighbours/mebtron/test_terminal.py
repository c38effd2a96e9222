"""The terminal, in the virtual board's time."""

import pytest

from dsd2010.tools.errors import UserError
from dsd2010.tools.neighbours.mebtron.cables import VirtualCable
from dsd2010.tools.neighbours.mebtron.terminal import Terminal
from dsd2010.tools.neighbours.mebtron.virtual import VirtualInterface
from dsd2010.tools.terminal.keyboard import Keyboard
from host_tests.support.mebtron import GARBLED, OVERLONG, RUNNING, STARTED, STOPPED, Pc

START = ("G1:0:49", "G2:50:149")
END = ["Reset verarbeiten", STOPPED]


class Typist:
    """A Keyboard with no thread. An empty line is a turn in which nothing is typed."""

    def __init__(self, lines):
        self._lines = iter(lines)

    def take(self):
        line = next(self._lines, None)
        if isinstance(line, BaseException):
            raise line
        return line


class Desk:
    def __init__(self, has_cards=True):
        self.interface = interface = VirtualInterface()
        self.shown, self.complaints, self.changes = [], [], []
        interface.cards.on_change = self.changes.append
        self.cable = VirtualCable(interface, is_paced=False)
        cards = interface.cards if has_cards else None
        self.terminal = Terminal(self.cable, self.shown.append, self.complaints.append, cards)

    def type(self, *lines):
        self.terminal.connect()
        self.terminal.run(Typist(lines))
        return self.shown


@pytest.mark.parametrize("pause", [["wait 3"], [""] * 150], ids=["wait", "nothing typed"])
def test_the_watchdog_is_fed_through_a_pause_and_the_end_stops_the_trains(pause):
    desk = Desk()
    assert desk.type(*START, "N1:5:12", *pause, "N4") == [*STARTED, RUNNING, *END]
    assert desk.interface.now_us > 3e6
    assert desk.changes[1:] == ["card 2: one-way throttles, steps 6 and 0", "bus: in reset, all trains stand"]


def test_a_long_script_loses_no_answer():
    assert Desk().type(*["N4"] * 150) == ["Fehler: N4 nicht im Grundzustand"] * 150


def test_only_the_answers_to_the_users_lines_are_shown_and_test_mode_is_left():
    desk = Desk()
    assert desk.type("T0", "T5:1", "q", "T6") == ["Test-Modus aus!", "Test der Reset-Leitung: 1"]
    assert desk.interface.cards.is_in_reset


@pytest.mark.parametrize("leftover", [b"G1:0:49\rG2:50:149\rN7\rN1:5:1", b"T5:1\r"])
def test_it_begins_in_the_ground_state_whatever_another_program_has_left(leftover):
    desk = Desk()
    Pc(desk.interface).send(leftover)
    assert desk.type(*START) == [*STARTED, *END]
    assert not any("card" in change for change in desk.changes)


def test_an_interruption_stops_the_trains_even_with_the_watchdog_off():
    desk = Desk()
    with pytest.raises(KeyboardInterrupt):
        desk.type(*START, "N7", KeyboardInterrupt())
    desk.interface.run_ms(10)
    assert desk.interface.cards.is_in_reset


def test_the_interface_judges_bad_lines_and_a_huge_one_starves_no_watchdog():
    assert Desk().type(*START, "N1:5:ü", "N" * 100_000) == [*STARTED, GARBLED, OVERLONG, *END]


def test_typed_orders_work_the_virtual_cards():
    desk = Desk()
    shown = desk.type(*START, "N2:101:176", "N3:150:5", "occupy 3 1", "wait .1", "short on", "cards")
    assert shown[2:4] == ["GBM: 3 : 1", "Status: 1 1 0 1"]
    assert desk.changes[-4:-1] == [
        "card 50: two-way throttle, step 0, voltage 3, reverse",
        "card 150: turnouts and signals 00000101",
        "card 3: occupancy 00000001",
    ]


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        *(("wait", "takes 0 to"), ("wait nan", "takes 0 to"), ("wait 99999", "takes 0 to")),
        *(("occupy 200 1", "no occupancy card"), ("occupy 3 256", "0 to 255"), ("occupy ³ 1", "0 to 255")),
        ("short maybe", "do not know"),
    ],
)
def test_a_bad_order_is_explained_and_the_trains_run_on(line, complaint):
    desk = Desk()
    assert desk.type(*START, line, "N4") == [*STARTED, RUNNING, *END]
    assert complaint in desk.complaints[0]


def test_orders_for_cards_are_not_sent_to_a_port():
    desk = Desk(has_cards=False)
    assert desk.type("short on") == []
    assert "virtual cards" in desk.complaints[0]


def test_a_silent_port_is_named_with_the_likely_causes():
    desk = Desk()
    desk.interface.dtr.is_closed = False
    with pytest.raises(UserError, match=r"No MEB-Tron interface answers.*DTR"):
        desk.type()


def test_control_characters_from_the_port_do_not_reach_the_screen():
    desk = Desk()
    desk.terminal.connect()
    noise, listen = [b"\x1b[2J\xff\r\n"], desk.cable.listen
    desk.cable.listen = lambda seconds: (noise.pop() if noise else b"") + listen(seconds)
    desk.terminal.run(Typist([]))
    assert desk.shown == ["\\x1b[2J\\xff"]


def test_the_keyboard_drops_comments_blank_lines_and_a_byte_order_mark():
    keyboard = Keyboard(["\ufeffG3\r\n", "\n", "# all\n", " T4 # look\n", "T6\rT0"])
    assert list(filter(None, iter(keyboard.take, None))) == ["G3", "T4", "T6", "T0"]
