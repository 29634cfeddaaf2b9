"""Graphs are read back from their characters, by following the lines as an eye would."""

import re
from dataclasses import replace
from random import Random

import pytest

from knobdeck import MODELS
from knobdeck.driver import Routing
from knobdeck.editing.document import Document
from tui.pictures.drawing import draw, least_height
from tui.terminal.encoding import drawable

DX7, REFACE = MODELS["dx7"], MODELS["reface-dx"]
MOVES = {"u": (0, -1), "d": (0, 1), "l": (-1, 0), "r": (1, 0)}
BACK = dict(zip("udlr", "durl", strict=True))
ARMS = {
    "│": "ud", "─": "lr", "┌": "dr", "┐": "dl", "└": "ur", "┘": "ul", "├": "udr", "┤": "udl",
    "┬": "dlr", "┴": "ulr", "┼": "udlr", "╭": "dr", "╮": "dl", "╯": "ul", "▸": "l",
}  # fmt: skip
both = pytest.mark.parametrize("model", [DX7, REFACE], ids=lambda model: model.id)


def drawn(model, values, size=(28, 9), current=None, picture=0):
    layout = model.working.layout
    picture = model.pictures[picture] if isinstance(picture, int) else picture
    document = Document.of(model.working, layout.build(values))
    return draw(picture, document, *size, current and layout.named(current)[0])


def plain(*arguments, **options):
    return [line.plain.rstrip() for line in drawn(*arguments, **options) if line.plain.strip()]


def units_in(lines):
    """The unit that covers each spot. A box's lines join it only where its frame has a tee."""
    covered = {}
    for y, line in enumerate(lines):
        for face in re.finditer(r"[\[(│](\d)(?: [\d.]+(?: Hz)?)?[\])│]", line):
            rows = (y - 1, y, y + 1) if face[0][0] == "│" else (y,)
            covered |= {(x, row): int(face[1]) for x in range(*face.span()) for row in rows}
    return covered


def read_back(lines):
    covered = units_in(lines)
    signs = {(x, y): s for y, line in enumerate(lines) for x, s in enumerate(line) if s in ARMS}
    wires, found = {at: s for at, s in signs.items() if at not in covered}, ([], [], [])
    while wires:
        net, ends = [wires.popitem()], {way: [] for way in MOVES}
        for (x, y), sign in net:
            for way in ARMS[sign]:
                there = (x + MOVES[way][0], y + MOVES[way][1])
                if there in covered:
                    assert signs.get(there) != "─", "a line ends on a frame with no tee"
                    ends[way].append(covered[there])
                    continue
                assert BACK[way] in ARMS[signs[there]], "a line ends in the air"
                net += [(there, wires.pop(there))] if there in wires else []
        if "▸" in dict(net).values():
            found[0].extend(ends["u"])
        found[1].extend((source, target) for source in ends["u"] for target in ends["d"])
        found[2].extend((source, target) for source in ends["l"] for target in ends["d"])
        assert not ends["r"]
    return [sorted(each) for each in found]


def assert_drawn_as(model, number, routing, size):
    lines = plain(model, {"algorithm": number, "op2.mode": "Fixed", "op3.coarse": 14}, size)
    assert read_back(lines) == [sorted(each) for each in routing], "\n".join(["", *lines])
    assert {*units_in(lines).values()} == {*range(1, len(model.pictures[0].units) + 1)}


@both
@pytest.mark.parametrize("size", [(27, 9), (28, 9), (40, 12), (58, 17), (120, 17)])
def test_every_algorithm_has_exactly_its_edges(model, size):
    assert least_height(model.pictures[0]) <= 9
    for number, routing in enumerate(model.pictures[0].routings, 1):
        assert_drawn_as(model, number, routing, size)


# Carriers, modulation and feedback, where 21 means that 2 feeds 1. Other programs agree on these.
DX7_TABLE = """
    13/21,43,54,65/66 13/21,43,54,65/22 14/21,32,54,65/66 14/21,32,54,65/46 135/21,43,65/66
    135/21,43,65/56 13/21,43,53,65/66 13/21,43,53,65/44 13/21,43,53,65/22 14/21,32,54,64/33
    14/21,32,54,64/66 13/21,43,53,63/22 13/21,43,53,63/66 13/21,43,54,64/66 13/21,43,54,64/22
    1/21,31,51,43,65/66 1/21,31,51,43,65/22 1/21,31,41,54,65/33 145/21,32,64,65/66
    124/31,32,54,64/33 1245/31,32,64,65/33 1345/21,63,64,65/66 1245/32,64,65/66 12345/63,64,65/66
    12345/64,65/66 124/32,54,64/66 124/32,54,64/33 136/21,43,54/55 1235/43,65/66 1236/43,54/55
    12345/65/66 123456//66
"""
REFACE_TABLE = """
    1/43,32,21/ 1/42,32,21/ 1/32,21,41/ 1/42,43,21,31/ 1/21,31,41/ 12/43,32/ 12/43,31,32/ 13/21,43/
    123/41,42,43/ 123/42,43/ 123/43/ 1234//
"""


@pytest.mark.parametrize(
    ("model", "table", "total"),
    [(DX7, DX7_TABLE, 32), (REFACE, REFACE_TABLE, 12)],
    ids=["dx7", "reface"],
)
def test_the_drawings_agree_with_the_published_tables(model, table, total):
    assert len(table.split()) == total == len(model.pictures[0].routings)
    for number, row in enumerate(table.split(), 1):
        carriers, *both_kinds = row.split("/")
        edges = ([divmod(int(pair), 10) for pair in x.split(",") if pair] for x in both_kinds)
        assert_drawn_as(model, number, ([*map(int, carriers)], *edges), (28, 9))


def test_the_tallest_fits_a_small_screen():
    assert plain(DX7, {"algorithm": 1}) == [
        "                   ╭───╮",
        "               (6 1.00)╯",
        "                   │",
        "               (5 1.00)",
        "                   │",
        "   (2 1.00)    (4 1.00)",
        "       │           │",
        "   [1 1.00]    [3 1.00]",
        "       └───────────┴─▸",
    ]


def styled(lines, word):
    spans = ((line.plain, span) for line in lines for span in line.spans)
    return "".join(text[span.start : span.end] for text, span in spans if word in str(span.style))


@pytest.mark.parametrize("current", ["op4.rate2", "op4.frequency", "op4.left_depth"])
def test_the_operator_under_the_cursor_is_marked_and_has_the_envelope(current):
    assert styled(drawn(DX7, {}, current=current), "reverse") == "(4 1.00)"
    assert styled(drawn(DX7, {}, current="algorithm"), "reverse") == ""
    slow = {"op4.rate1": 0}
    assert plain(DX7, slow, current=current, picture=1)[-1].startswith("1─────2")
    assert plain(DX7, slow, current="op3.level", picture=1)[-1].startswith("123")


def test_silent_operators_are_dim_and_feedback_of_their_own_shows():
    values = {"op2.level": 90, "op2.feedback": 1, "op3.level": 90, "op3.active": False}
    assert styled(drawn(REFACE, values), "dim") == "(4 1.00)(3 1.00)"
    assert [line.strip() for line in plain(REFACE, values) if "↺" in line] == ["(2 1.00)↺"]


@pytest.mark.parametrize(
    ("routing", "words"),
    [("1; 3>2>1 3>1", "[1] 3▸2 2▸1 3▸1"), ("1 2; 3>1 3>2 4>2", "[1] [2] 3▸1 3▸2 4▸2"),
     ("1; 2>1; 1>1", "[1] 2▸1 1↺1"), ("1; 2>1 1>2", "[1] 2▸1 1▸2")],
)  # fmt: skip
def test_what_lines_would_misrepresent_is_written_out(routing, words):
    graph = replace(REFACE.pictures[0], routings=[Routing.parse(routing)])
    assert plain(REFACE, {}, picture=graph) == [words]


def test_a_pitch_envelope_leaves_its_middle_line_both_ways():
    assert plain(DX7, {}, (12, 6), picture=2)[0] == "┄" * 12
    values = {"pitch_eg.level1": 99, "pitch_eg.level2": 0, "pitch_eg.level3": 51}
    shape = plain(DX7, values, (12, 6), picture=2)
    assert [line[:4] for line in shape] == ["█", "█", "▀▄▀▀", " █", " █", "123h"]


def test_a_level_is_drawn_along_the_keyboard_from_its_break():
    values = {"op1.break_point": "C3", "op1.left_depth": 99, "op1.right_depth": 99}
    assert plain(DX7, values | {"op1.right_curve": "+EXP"}, (20, 4), picture=3) == [
        "               ▂▅███",
        "    ▁▂▃▄▄▄▅▅▆▇██████",
        "▄▅▆█████████████████",
        "low────▲C3──────high",
    ]
    assert plain(REFACE, {}, (20, 3), picture=3) == ["█" * 20, "low───────▲─────high"]


@both
def test_any_bytes_fill_any_size_exactly_and_have_stand_ins_in_ascii(model):
    random, layout = Random(1), model.working.layout
    for width, height in [(w, h) for w in (0, 8, 19, 27, 60) for h in (1, 3, 9, 17)] * 3:
        image = {at: random.choice([0, 1, 9, random.randrange(128)]) for at in layout.addresses}
        for picture in model.pictures:
            current = random.choice(layout.shown)
            lines = draw(picture, Document.of(model.working, image), width, height, current)
            assert [line.cell_len for line in lines] == [width] * height
            assert all(drawable(x.plain, "ascii").count("?") == x.plain.count("?") for x in lines)
