import pytest

from host_tests.support.pio import Block, import_driver, runs

driver = import_driver("buehne.hardware.motor_pulses")
programs = import_driver("buehne.hardware.programs")

PIN = 10
PERIOD_US = 256
DEADLINE_US = 21_000


@pytest.fixture
def block():
    return Block()


@pytest.fixture
def machine(block):
    return block.start(programs.counted_pulses, sideset_base=PIN)


def pulses(samples):
    return [length for value, length in runs(samples) if value == 1]


@pytest.mark.usefixtures("machine")
def test_the_pin_is_driven_low_from_the_start(block):
    assert set(block.trace(PIN, 1000)) == {0}


def test_duty_0_gives_no_pulse(block, machine):
    machine.put(driver.word_for(0))
    assert set(block.trace(PIN, 1000)) == {0}


def test_every_duty_has_its_share_of_the_same_period(block, machine):
    for duty in range(1, 128):
        machine.put(driver.word_for(duty))
        block.run(PERIOD_US + 10)
        (first, one), (_, other) = runs(block.trace(PIN, 2 * PERIOD_US + 2))[1:3]
        assert one + other == PERIOD_US
        # The program needs 9 µs of each period for itself.
        assert (one if first else other) == pytest.approx(min(duty / 127 * PERIOD_US, 247), abs=1)


@pytest.mark.parametrize("duty", [1, 50, 127])
def test_pulses_end_low_after_20_ms_unless_renewed(block, machine, duty):
    machine.put(driver.word_for(duty))
    assert len(pulses(block.trace(PIN, DEADLINE_US))) == 80
    assert set(block.trace(PIN, 2000)) == {0}


def test_renewal_every_millisecond_keeps_the_pulses_even_past_the_deadline(block, machine):
    samples = []
    for _ in range(30):
        machine.put(driver.word_for(64))
        samples += block.trace(PIN, 1000)
    whole = runs(samples)[1:-1]
    assert {length for value, length in whole if value} == {129}
    assert {length for value, length in whole if not value} <= {127, 128, 129}
    assert len(whole) >= 2 * 115


def test_duty_0_stops_after_the_pulse_under_way(block, machine):
    machine.put(driver.word_for(100))
    samples = block.trace(PIN, PERIOD_US + 50)
    machine.put(driver.word_for(0))
    assert pulses(samples + block.trace(PIN, 2000)) == [201, 201]


def test_pulses_start_again_after_the_deadline(block, machine):
    machine.put(driver.word_for(100))
    block.run(DEADLINE_US)
    machine.put(driver.word_for(50))
    assert pulses(block.trace(PIN, 2 * PERIOD_US)) == [100, 100]


def test_words_stay_small_integers():
    assert max(driver.word_for(duty) for duty in range(128)) < 2**30
