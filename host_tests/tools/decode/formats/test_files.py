import os
import pty
import shutil
import subprocess
import sys
import zipfile

import pytest

from dsd2010.tools.decode import limits
from host_tests.tools.decode import signals
from host_tests.tools.decode.signals import metadata, write_session, write_zip

LINES = [signals.dcc("B9 F8 41"), signals.serial("C4 05 00")]
EXPECTED = [
    {"t": 0.005, "protocol": "rs232", "bytes": "C4 05 00"},
    {"t": 0.0071, "protocol": "dcc", "bytes": "B9 F8 41", "address": 225, "colour": "red", "on": True},
]
CHANGES = signals.changes_of(LINES)
SAMPLES = signals.sample_bytes(LINES)
DSD = [sys.executable, "-m", "dsd2010.tools", "decode"]

needs_sigrok = pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")


def table(title, row):
    return "\n".join([title, *(row(time, *levels) for time, levels in CHANGES), ""])


LOGIC_2 = table("Time [s],Gleis ä,Channel 1", lambda time, a, b: f"{time / 1e6:.9f},{a},{b}")
VCD = table(
    "$timescale 1ns $end\n$scope module top $end\n$var wire 1 ! Gleis ä $end\n$var wire 1 # Channel_1 $end\n"
    "$var real 64 % A0 $end\n$upscope $end\n$enddefinitions $end",
    lambda time, a, b: f"#{time * 1000}\n$dumpvars\n{a}!\nb{b} #\nr1.5 %\n$end",
)
TEXTS = {
    "Logic 2": LOGIC_2,
    "Logic 2, ISO 8601": table(
        "Time [s],A,B", lambda time, a, b: f"2024-05-01T10:00:00.{time:06}000+00:00,{a},{b}"
    ),
    "Logic 2, a gap": LOGIC_2.replace("\n", "\n-0.001,X,X\n", 1),
    "Logic 1": table("Time[s], Channel 0, Channel 1", lambda time, a, b: f"{time / 1e6:.15f}, {a}, {b}"),
    "Logic 1, packed": table(
        "Time[s], Data[Hex]", lambda time, a, b: f"{time / 1e6:.15f}, {a * 8 + b * 2:X}"
    ),
    "semicolons and decimal commas": LOGIC_2.replace(",", ";").replace(".", ","),
    "a column of remarks": table("Time [s],A,B,Note", lambda time, a, b: f"{time / 1e6},{a},{b},seen"),
    "an empty column": LOGIC_2.replace("\n", ",\n"),
    "a row of units": table("Time,A,B\nms,,", lambda time, a, b: f"{time / 1e3},{a},{b}"),
    "tabs": LOGIC_2.replace(",", "\t"),
    "quotes": table(
        '"Time [ms]","A, B","C"', lambda time, a, b: f'"{time / 1e3}","{a}","{b}"'.replace(".", ",")
    ),
    "µs": table("Zeit (µs),A,B", lambda time, a, b: f"{time},{a},{b}"),
    "title, comments and empty rows": "Bench, 3 May\n\n# note\n" + LOGIC_2.replace("\n", "\n,,\n", 3),
    "VCD": VCD,
    "VCD with a title": "My bench\n" + VCD,
}


@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
def test_every_spelling_gives_the_same_packets(decode, tmp_path, text):
    (tmp_path / "export").write_text(text, encoding="utf-8")
    assert decode(tmp_path / "export", "--json").objects == EXPECTED


@pytest.mark.parametrize("text", [LOGIC_2, VCD], ids=["csv", "vcd"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_every_encoding_gives_the_same_packets_and_names(decode, tmp_path, text, encoding):
    (tmp_path / "export").write_text(text, encoding=encoding, newline="\r\n")
    assert decode(tmp_path / "export", "--json", "--rail", "gleis Ä").objects == EXPECTED


@needs_sigrok
@pytest.mark.parametrize("rate", [500_000, 12_000_000])
@pytest.mark.parametrize(
    "output",
    ["srzip", "vcd", "csv", "csv:time=true", "csv:time=true:dedup=true", "csv:time=true:label=channel"],
)
def test_what_sigrok_exports_gives_the_same_packets(decode, tmp_path, rate, output):
    session = write_session(tmp_path / "in.sr", LINES, rate, names=["Gleis", "PC"])
    subprocess.run(["sigrok-cli", "-i", session, "-O", output, "-o", tmp_path / "export"], check=True)
    assert decode(tmp_path / "export", "--json", "--rail", "Gleis").objects == EXPECTED


@needs_sigrok
@pytest.mark.parametrize("options", ["", ":label=off", ":time=true:dedup=true", ":time=true:label=off"])
def test_an_export_with_no_time_base_asks_for_the_rate(decode, tmp_path, options):
    session = write_session(tmp_path / "in.sr", LINES, 3_000_000)
    export = tmp_path / "export"
    subprocess.run(
        ["sigrok-cli", "-i", session, "-O", f"csv:header=false{options}", "-o", export], check=True
    )
    assert "--samplerate" in decode(export).err
    assert decode(export, "--json", "--samplerate", "3MHz").objects == EXPECTED


def test_chunks_count_by_number_and_may_split_a_sample(decode, tmp_path):
    samples = signals.sample_bytes([(0, [])] * 9 + [LINES[0]] + [(1, [])] * 8 + [LINES[1]], width=3)
    chunks = {f"logic-1-{index + 1}": samples[index * 1000 :][:1000] for index in range(len(samples) // 1000)}
    names = [None] * 9 + ["50% rail"] + [None] * 8 + ["PC"]
    members = {"metadata": metadata(names, width=3) + "analog20=A0\n", "analog-1-20-1": bytes(400)}
    result = decode(write_zip(tmp_path / "wide.sr", members | dict(sorted(chunks.items()))), "--json")
    assert result.objects == EXPECTED
    assert result.roles == {"rail": 9, "rs232-to-pit": 18}


def test_an_old_session_has_one_chunk(decode, tmp_path):
    members = {"version": "1", "metadata": metadata("AB").replace("=", " = "), "logic-1": SAMPLES}
    assert decode(write_zip(tmp_path / "old.sr", members), "--json").objects == EXPECTED


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ("", "is empty"),
        ("\x7fELF\0\0\0\0\1\2\3", "binary file"),
        ("PK\3\4 and no more", "damaged or cut short"),
        ("Dear diary\n", "no rows of samples"),
        ("0," * 200_000, "Line 1 is longer than"),
        (LOGIC_2 + "1.0,2,1\n", '"2" is neither 0 nor 1'),
        (LOGIC_2.replace("0.000000000", "#VALUE!"), 'Line 2: "#VALUE!,0,1" is no time'),
        (LOGIC_2.replace("0.005000000", "#N/A"), 'Line 3: "#N/A" is no time'),
        (LOGIC_2 + "1.0,1", "has 2 values"),
        (LOGIC_2 + "0.001,X,1\n", "not later than"),
        (LOGIC_2.replace(".", ","), "decimal commas"),
        (LOGIC_2.replace(" [s]", ""), "has no unit"),
        (LOGIC_2.replace("Time [s]", "Sample").replace("0.", ""), "--samplerate"),
        (VCD[:60], "cut short"),
        (VCD + "#5\n", "runs backwards"),
        (VCD + "1?\n", "no change of a declared channel"),
        (VCD.replace("1ns", "1 fortnight"), "no $timescale"),
        (VCD.replace("$timescale 1ns $end", ""), "--samplerate"),
    ],
    ids=lambda value: value if len(value) < 40 and value.isprintable() else "file",
)
def test_a_bad_file_gets_its_cause_named(decode, tmp_path, contents, cause):
    (tmp_path / "bad").write_text(contents, encoding="utf-8")
    result = decode(tmp_path / "bad")
    assert (result.code, result.out) == (1, "")
    assert cause in result.err


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"meta.json": "{}"}, "no sigrok session"),
        ({"metadata": metadata("AB")}, "no samples"),
        ({"metadata": metadata("AB"), "logic-1-2": SAMPLES}, "chunk 1 is missing"),
        ({"metadata": metadata("AB", rate=""), "logic-1-1": SAMPLES}, "--samplerate"),
        ({"metadata": metadata("AB", width=0), "logic-1-1": SAMPLES}, "unitsize 0"),
        ({"metadata": metadata("")}, "no logic channels"),
        ({"metadata": metadata("A" * 65, width=9)}, "the limit is 64"),
        ({"metadata": " " * 100_000}, "over the limit"),
    ],
)
def test_a_bad_session_gets_its_cause_named(decode, tmp_path, members, cause):
    assert cause in decode(write_zip(tmp_path / "bad.sr", members)).err


def test_a_session_that_would_unpack_beyond_the_limit_is_refused_unread(decode, tmp_path):
    with zipfile.ZipFile(tmp_path / "bomb.sr", "w") as archive:
        archive.writestr("metadata", metadata("AB"))
        archive.writestr("logic-1-1", SAMPLES)
        archive.getinfo("logic-1-1").file_size = 9 * 10**9
    assert "unpacks to 9.0 GB; the limit is 8 GB" in decode(tmp_path / "bomb.sr").err


def test_a_packing_with_no_bound_on_memory_is_refused(decode, tmp_path):
    path = write_zip(tmp_path / "bomb.sr", {"metadata": metadata("AB")}, zipfile.ZIP_BZIP2)
    assert "not packed with deflate" in decode(path).err


@pytest.mark.parametrize(
    ("limit", "cause"), [("MOST_ZIP_INDEX_BYTES", "chunks"), ("MOST_EDGES", "--ignore 0")]
)
def test_a_session_beyond_a_limit_is_refused(decode_lines, monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 50)
    assert cause in decode_lines(LINES).err


def test_a_text_file_beyond_the_limit_is_refused(decode, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_TEXT_BYTES", 50)
    (tmp_path / "export").write_text(LOGIC_2, encoding="utf-8")
    assert "the limit for text" in decode(tmp_path / "export").err


def test_names_stay_text(decode_lines):
    names = ["\x1b[2J[red]rail", "\u202eB"]
    assert r"\x1b[2J[red]rail" in decode_lines(LINES, names=names).out
    assert r'0 "\x1b[2J[red]rail", 1 "\u202eB"' in decode_lines(LINES, "--wire", "7", names=names).err


def test_a_closed_pipe_ends_quietly(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    path = write_session(tmp_path / "in.sr", LINES)
    done = subprocess.run([*DSD, path], stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_terminal_gets_a_progress_bar_beside_clean_output(tmp_path):
    terminal, stderr = pty.openpty()
    command = [*DSD, write_session(tmp_path / "in.sr", LINES), "--json"]
    environment = os.environ | {"TERM": "xterm"}
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=stderr, env=environment, check=True)
    shown = os.read(terminal, 4096)
    os.close(terminal)
    os.close(stderr)
    assert b"Reading" in shown
    assert [line[:1] for line in done.stdout.splitlines()] == [b"{", b"{"]


def test_other_commands_start_without_numpy():
    script = "import sys, dsd2010.tools.commands.decode; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
