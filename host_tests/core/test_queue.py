from hypothesis import given
from hypothesis import strategies as st

from dsd2010.core.queue import Queue


@given(st.lists(st.none() | st.integers(0, 0xFFFFFF), max_size=40))
def test_items_leave_in_order_and_a_full_queue_refuses_more(steps):
    queue, expected = Queue(3), []
    for item in steps:
        if item is not None:
            assert queue.put(item) == (len(expected) < 3)
            expected = [*expected, item][:3]
        elif expected:
            assert queue.peek() == queue.take() == expected.pop(0)
        assert queue.length == len(expected)
