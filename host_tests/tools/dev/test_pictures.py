import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from dsd2010.buehne import pins as bridge_pins
from dsd2010.grube import pins as pit_pins
from dsd2010.tools.dev.pictures.timing_diagram import TimingDiagram
from dsd2010.tools.trace.signals import Signal, Trace

DOCS = Path(__file__).parents[3] / "docs"
PICTURES = sorted((DOCS / "pictures").glob("*.svg"))


def texts(svg):
    return [text for text in ElementTree.fromstring(svg).itertext() if text.strip()]


def gpio_labels(paths):
    found = (text for path in paths for text in texts(path.read_bytes()))
    return {text for text in found if re.fullmatch(r"GP\d+ [A-Z]\w+", text)}


@pytest.mark.parametrize(("board", "pins"), [("pit", pit_pins), ("bridge", bridge_pins)])
def test_the_pico_and_the_circuits_each_show_every_pin_as_it_is_now(board, pins):
    wanted = {f"GP{number} {name}" for name, number in vars(pins).items() if name.isupper()}
    pico = DOCS / "pictures" / f"{board}-pico.svg"
    circuits = [path for path in PICTURES if path.name.startswith(board) and path != pico]
    assert gpio_labels([pico]) == gpio_labels(circuits) == wanted, "run `make pictures`"


def test_every_circuit_says_that_it_is_not_yet_built():
    circuits = [path for path in PICTURES if not path.name.startswith("wave-")]
    assert circuits
    assert [path.name for path in circuits if b"not yet built" not in path.read_bytes()] == []


def test_every_picture_is_on_a_page():
    pages = "".join(page.read_text(encoding="utf-8") for page in DOCS.glob("*.md"))
    assert [path.name for path in PICTURES if f"(pictures/{path.name})" not in pages] == []


def test_a_diagram_starts_at_the_level_of_its_stretch_and_draws_only_its_edges():
    trace = Trace({"A<B": Signal(0, (10, 1200, 1500, 9000))}, 10_000)
    svg = TimingDiagram("Title", trace, ["A<B"], 1000, 2000, [(1200, 1500, "low")]).svg()
    curve = re.search(r'd="([^"]+)" fill="none"', svg)[1]
    high, low, high_again = map(int, re.findall(r"[ V](\d+)", curve))
    assert high == high_again < low
    assert {"Title", "A<B", "low", "200 µs"} <= set(texts(svg))
