"""Any input gives a result or a FileError, and nothing in it is dropped without a word.

For a long run: KNOBDECK_FUZZ=100 pytest tests/knobdeck/files/test_fuzzing.py
"""

import os
import re
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from knobdeck import FileError
from knobdeck.files.reading import parse, recognise
from knobdeck.files.standard_midi import scan_midi_file
from knobdeck.files.sysex import scan_binary
from knobdeck.files.writing import render
from tests.knobdeck.files.test_midi_files import END, UNTIDY, smf, sysex, track
from tests.knobdeck.files.test_properties import FRAGMENTS, sound_files
from tests.knobdeck.files.test_text_files import FORMS
from tests.support.presets import made

SCALE = int(os.environ.get("KNOBDECK_FUZZ", "1"))
fuzz = settings(max_examples=100 * SCALE, derandomize=SCALE == 1)
RANDOM = st.randoms(use_true_random=True)
WORDS = [
    *FRAGMENTS,
    *b"MThd MTrk SYSX: system-exclusive hex dec 240 247 F0 F7 /* # ; ''' 0x [values] slot".split(),
    *(b" ", b"\0\0\0\6", END, b"0x" + b"F" * 5000, b"a." * 3000, b'"""', "٣²".encode()),
]
ODD_FILES = [*UNTIDY.values(), *(text.encode() for text in FORMS.values())]


def mutated(random, content):
    content = bytearray(content)
    for _ in range(random.randint(1, 4)):
        at = random.randrange(min(len(content) + 1, random.choice([30, 120, 10**6])))
        own = content[random.randrange(len(content) + 1) :][: random.randrange(40)]
        insert = random.choice([b"", random.randbytes(1), random.choice(WORDS), own])
        content[at : at + random.choice([0, 0, 1, 1, 1, 5, 10**6])] = insert
    return bytes(content)


def message(random):
    return bytes([0xF0, *(random.randrange(128) for _ in range(random.randint(6, 30))), 0xF7])


def said(scan):
    return scan.notes + scan.damage


@fuzz
@given(RANDOM)
def test_a_damaged_file_of_any_format_is_read_or_refused(random):
    try:
        presets = parse(
            mutated(random, random.choice(random.choice([sound_files(), ODD_FILES])))
        ).presets
    except FileError:
        return
    assert parse(render(presets, ".toml")).presets == presets


@fuzz
@given(st.lists(st.sampled_from(WORDS) | st.binary(max_size=4), max_size=30).map(b"".join))
def test_any_words_are_read_or_refused(content):
    with suppress(FileError):
        assert parse(content).presets


@fuzz
@given(st.lists(st.sampled_from(b"\xf0\xf0\xf7\xf7\1\2\3\4\x90\xf8\xff"), max_size=40).map(bytes))
def test_every_byte_of_a_binary_file_is_counted(content):
    scan = scan_binary(content)
    skipped = sum(int(re.search(r"skipped (\d+)", note)[1]) for note in scan.notes)
    counted = skipped + sum(len(each.data) for each in scan.messages)
    assert counted < len(content) if scan.damage else counted == len(content)


@fuzz
@given(RANDOM)
def test_no_message_of_a_damaged_midi_file_goes_without_a_word(random):
    tracks = [[message(random) for _ in range(random.randint(1, 3))] for _ in range(3)]
    content = mutated(random, smf(*(track(*map(sysex, each)) for each in tracks)))
    if scan := scan_midi_file(content):
        found = b"".join(each.data for each in scan.messages)
        lost = [m for each in tracks for m in each if m[1:] in content and m[1:] not in found]
        assert not lost or said(scan) or scan.others


NOTATIONS = [
    lambda m: m.hex(" "),
    lambda m: " ".join(map(str, m)),
    lambda m: f"system-exclusive hex {m[1:-1].hex(' ').upper()} dec",
    lambda m: f" 00000001 1 -- F0 Buffer: {len(m)} Bytes\n SYSX: {m.hex(' ').upper()}",
]


@fuzz
@given(RANDOM, st.sampled_from(NOTATIONS))
def test_a_stray_line_in_a_text_is_named_and_changes_no_message(random, notation):
    messages = [message(random) for _ in range(3)]
    lines = [*map(notation, messages)]
    words = random.choices(["note", "12", "7F", "C3", "Café", "dec", "0", "=", "(x)"], k=3)
    lines.insert(at := random.randint(0, 3), " ".join(words))
    number = 1 + sum(line.count("\n") + 1 for line in lines[:at])
    scan = recognise("\n".join(lines).encode())
    assert [each.data for each in scan.messages] == messages
    assert said(scan) == [f"line {number}: skipped text outside any message."]


KEYED = [
    render([made(model)], suffix).decode()
    for model, suffix in (("se02", ".prm"), ("minilab2", ".minilabmk2"), ("beatstep", ".beatstep"))
]


@fuzz
@given(RANDOM, st.sampled_from(KEYED))
def test_no_value_of_a_vendor_file_goes_without_a_word(random, text):
    lines = text.split("\n")
    at = random.randrange(3, len(lines) - 3)
    lines[at] = mutated(random, lines[at].encode()).decode("latin-1")
    with suppress(FileError):
        contents = parse("\n".join(lines).encode())
        assert contents.remarks or all(preset.is_whole for preset in contents.presets)
