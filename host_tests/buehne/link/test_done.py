from host_tests.support.bridge import ACTIVE, DONE, table_with


def test_a_go_that_comes_at_once_waits_until_f_done_has_lasted_half_a_second():
    table = table_with()
    table.start(2)
    table.run_until(lambda: table.status.is_done, 20)
    table.move(3)
    first_pulse = [sample for sample in table.log if sample.flags & DONE and sample.angle < 10]
    assert len(first_pulse) >= 500
    assert not any(sample.flags & ACTIVE for sample in first_pulse)
    assert table.has_arrived_at(3)
