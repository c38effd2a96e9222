import unicodedata
from pathlib import Path

import pytest

from dsd2010.tools.errors import UserError
from dsd2010.tools.neighbours.sfr import backup, backup_file
from dsd2010.tools.neighbours.sfr.tables import TABLES, THROTTLE_NAMES, VEHICLES, Entry
from host_tests.support.sfr import Cable, sealed

SAMPLE = Path(__file__).with_name("format_1.toml")
TEXT = SAMPLE.read_text(encoding="utf-8")


@pytest.fixture
def load(tmp_path):
    def load_text(text, encoding="utf-8", warn=pytest.fail):
        path = tmp_path / "sfr.toml"
        path.write_bytes(text.encode(encoding))
        return backup_file.load(path, warn)

    return load_text


def test_format_1_reaches_the_controller_in_windows_1252_and_only_once(cable, load):
    client = cable.client()
    assert backup.restore(client, load(TEXT), pytest.fail) == 3
    assert backup.restore(client, load(TEXT), pytest.fail) == 0
    assert [frame for _, frame in cable.sent if frame[0] % 2 == 0] == [
        sealed("0A 01 4BF6662035802020 02 78 1D 50 14 3C 0A F0"),
        sealed("0C 00 22415C3122202320 8C 01"),
        sealed("0E 10 42FC686E65202020"),
    ]
    assert backup_file.as_text(load(TEXT)) == TEXT


def test_a_backup_carries_all_tables_and_every_character_to_another_controller(cable, load):
    for number in range(1, 33):
        name = bytes(range(number * 8 - 8, number * 8)).hex()
        cable.ask(f"0A {number:02X} {name} 01 8C {number:02X} 03 11 12 13 14")
    contents = load(backup_file.as_text(backup.fetch(cable.client(), TABLES, pytest.fail)))
    assert backup.counted(contents) == "255 vehicles, 256 tracks, 16 throttles"
    other = Cable()
    assert backup.restore(other.client(), contents, pytest.fail) == 32
    assert other.controller.entries == cable.controller.entries


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT.replace("\n", "\r\n"), "utf-8-sig"),
        (TEXT, "utf-16"),
        (unicodedata.normalize("NFD", TEXT), "utf-8"),
        (TEXT.replace("12.0", "12").replace("2.9", '"2,9"').replace('mode = "s', 'Mode = "S'), "utf-8"),
    ],
    ids=["Notepad", "UTF-16", "decomposed", "typed"],
)
def test_other_editors_and_spellings_give_the_same(load, text, encoding):
    assert load(text, encoding) == load(TEXT)


def test_a_guessed_code_page_is_owned_up_to(load):
    warnings = []
    assert load(TEXT, "cp1252", warnings.append) == load(TEXT)
    assert "read as Windows-1252. Check: Köf 5€, Bühne" in warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("format = 1", "format = 2", "has format 2"),
        ("Köf 5€", "Krokodile", "line 7: The name 'Krokodile' has 9 characters"),
        ("Köf 5€", "Łódź", "line 7: .* has 'Ł'"),
        ("Köf 5€", "a\\tb", "line 7: .* no printable character"),
        ('"Köf 5€"', "50", "line 7: A name needs quotes"),
        ('"special"', '"pulse"', "line 8: .* Did you mean pulses"),
        ("12.0", "120", "line 9: max_volts takes .* from 2.0 to 14.0, not 120"),
        ("12.0", "nan", "line 9: max_volts takes"),
        ("2.9", "2.95", "line 10: start_volts takes volts in steps of 0.1"),
        ("2.9", "12.1", "line 10: .* to 12.0 .bounded by max_volts"),
        ("b_hz = 60", "b_hz = 19", "line 13: .* from 20 to 100"),
        ("braking_s", "breaking_s", "line 6: .* lacks braking_s.\n.*line 15: .* Did you mean braking_s"),
        ("vehicle = 1", "vehicle = true", "line 20: vehicle takes a whole number"),
        ("[vehicle.1]", "[vehicle.0]", "line 6: Sections run from .vehicle.1. to .vehicle.255."),
        ("[throttle.16]", "[throttles.16]", "line 22: .* Did you mean throttle"),
        ("[track.0]", "[throttle.016]", "there twice"),
        (TEXT, "format = 1", "nothing to restore"),
    ],
    ids=range(17),
)
def test_a_problem_is_named_with_its_line(load, old, new, problem):
    with pytest.raises(UserError, match=problem):
        load(TEXT.replace(old, new))


def test_what_the_controller_corrects_is_told(cable, load):
    cable.alter = lambda reply: sealed(reply[:19].replace(b"\x80", b" ").hex())
    warnings = []
    backup.restore(cable.client(), load(TEXT), warnings.append)
    assert warnings == ["The controller corrected vehicle 1: name 'Köf 5' for 'Köf 5€'."]


def test_a_restore_that_breaks_off_says_where(cable, load):
    cable.alter = lambda reply: b"" if reply[0] == 13 else reply
    with pytest.raises(UserError, match="ended at track 0, with 1 written"):
        backup.restore(cable.client(), load(TEXT), pytest.fail)


def test_values_out_of_range_in_the_controller_still_give_a_file_that_restores(cable, load):
    cable.controller.entries[VEHICLES][9] = Entry("", VEHICLES.fresh().values | {"mode": 255})
    warnings = []
    contents = backup.fetch(cable.client(), (VEHICLES, THROTTLE_NAMES), warnings.append)
    assert load(backup_file.as_text(contents)) == contents
    assert warnings == ["vehicle 9 is out of range; saved: mode 2 for 255."]
