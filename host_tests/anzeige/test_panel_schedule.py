import pytest

from dsd2010.anzeige.buttons import STEADY_MS, Buttons
from dsd2010.anzeige.mover import Mover
from dsd2010.anzeige.ports import HORN, PUSH
from dsd2010.anzeige.sender import Sender
from dsd2010.core.ticks import TICKS_MAX, ticks_add
from host_tests.support.panel import Operator, OriginalPit


def released_buttons():
    buttons = Buttons()
    buttons.look(0, TICKS_MAX - 100)
    buttons.look(0, TICKS_MAX - 50)
    assert buttons.down == 0
    return buttons


@pytest.mark.parametrize("apart_ms", [1, 3, 8, 40])
def test_a_press_counts_at_the_first_look_after_its_time_however_many_came_before(apart_ms):
    buttons = released_buttons()
    for held_ms in range(0, STEADY_MS + apart_ms, apart_ms):
        buttons.look(PUSH, ticks_add(TICKS_MAX - 5, held_ms))
        assert buttons.pressed == (PUSH if held_ms >= STEADY_MS else 0)


def test_a_button_that_chatters_does_not_hold_up_another():
    buttons = released_buttons()
    for now, closed in ((0, PUSH), (8, PUSH | HORN), (16, PUSH)):
        buttons.look(closed, now)
    assert buttons.pressed == PUSH


def test_sender_and_mover_do_not_run_at_rest(monkeypatch):
    runs = []

    def counted(poll):
        return lambda self, now: runs.append(now) or poll(self, now)

    for part in (Sender, Mover):
        monkeypatch.setattr(part, "poll", counted(part.poll))
    pit = OriginalPit()
    Operator(pit).waits_for(" 1| 1")
    pit.run(0.1)
    assert runs
    runs.clear()
    pit.run(2)
    assert runs == []
