"""Units that are added by hand, and whose slots travel only all at once."""

import pytest

from knobdeck import UsageError, find_model
from knobdeck.storage.config import load_config
from knobdeck.support.folders import Folders
from tests.protocols.yamaha.dx7_bytes import bank, voice
from tui.commands.main import command_first

PORTS = "--in Cable --out Cable"
KEYS = '[devices.keys]\nmodel = "dx7"\nchannel = 3\nin = "Cable"\nout = "Cable"\n'


def configure(text):
    (path := Folders.standard().config_file).parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def plug(desk, kind="dx7", channel=3):
    desk.emulators[kind] = find_model("dx7").emulator(kind, channel)
    return desk.emulators[kind]


def banks_sent(desk):
    return sum(len(message) == 4104 for _, message in desk.traffic)


@pytest.fixture
def keys(desk, run, tmp_path):
    """A DX7 whose slots knobdeck has never seen, and all sorts of things to put in them."""
    (tmp_path / "bank.syx").write_bytes(bank())
    (tmp_path / "voice.syx").write_bytes(voice())
    (tmp_path / "set.txt").write_text("voice.syx\nbank.syx:4\n")
    plug(desk, "tx7", 1)
    for line in ("backup tx7 old", "rename tx7 1 GONE --yes"):
        assert run(f"{line} {PORTS}").status == 0
    del desk.emulators["tx7"]
    configure(KEYS)
    emulator = plug(desk)
    assert run("load keys voice.syx").status == 0
    return emulator


FILLING = [
    "store keys 5",
    "load keys voice.syx --slot 5",
    "load keys bank.syx --bank",
    "set keys algorithm=7 --slot 5",
    "restore keys old",
    "restore keys old --slot 5",
    "arrange keys set.txt",
    "history keys --restore {entry}",
    "send bank.syx",
    "send bank.syx --device keys",
    "send bank.syx --out Cable",
]
MOVING = ["swap keys 1 2", "move keys 1 9", "copy keys 1 2", "rename keys 1 NEW"]


def test_no_command_sends_a_bank_over_slots_of_which_there_is_no_copy(keys, desk, run):
    entry, before = run("history --json").json["history"][-1]["id"], keys.snapshot()
    for line in (*FILLING, *MOVING, *(f"{each} --force" for each in MOVING)):
        result = run(line.format(entry=entry), "--yes")
        assert (result.status, desk.traffic) == (2, []), (line, result.err)
        assert "holds no copy" in result.err, line
    assert keys.snapshot() == before


def test_force_or_a_backup_lets_it_go_and_it_ends_as_sent(keys, desk, run):
    entry = run("history --json").json["history"][-1]["id"]
    for line in FILLING:
        for path in (Folders.standard().data / "copies").glob("*-slot.json"):
            path.unlink()
        result = run(line.format(entry=entry), "--yes", "--force", "--json")
        assert (result.json["status"], banks_sent(desk)) == ("sent", 1), (line, result.err)
        assert "all that they hold is lost" in result.err + result.out, line
    waited = run("backup keys new")
    assert "MIDI TRANSMIT" in waited.err and (waited.status, desk.traffic) == (0, [])
    for line in (*MOVING, "undo keys", "store keys 5"):
        result = run(line, "--yes")
        assert (result.status, banks_sent(desk)) == (0, 1), (line, result.err)
        said = result.out + result.err
        assert "PROTECT" in said and "built on the copy" in said and "verified" not in said, line


def test_a_bank_needs_a_yes_although_the_copy_has_the_arrangement_already(keys, desk, run):
    keys.is_protected = True
    for line in ("backup keys new", "arrange keys set.txt --yes"):
        assert run(line).status == 0
    keys.is_protected = False
    assert (run("arrange keys set.txt").status, desk.traffic) == (2, [])
    result = run("arrange keys set.txt --yes")
    assert "sent to be sure" in result.out and "2 slots written, sent" in result.out
    assert keys.memory["1"][145:155] == b"TEST VOICE"


def test_a_backup_says_that_protect_kept_a_store_out(keys, run):
    assert "does not hold" not in run("backup keys new").err
    keys.is_protected = True
    assert run("store keys 5 --yes").status == 0
    assert "does not hold what it was last sent in slot 5" in run("backup keys new").err


def test_many_values_do_not_bring_back_the_voice_of_an_earlier_run(keys, run):
    keys.select(2)
    name = keys.memory["working"][145:155]
    assert run("set keys op*.frequency=2").status == 0
    assert keys.memory["working"][145:155] == name != b"TEST VOICE"
    assert keys.memory["working"][18:126:21] == bytes([2] * 6)


def test_a_unit_without_ports_is_not_taken_for_another_in_the_config(keys, desk, run):
    configure(KEYS + '[devices.spare]\nmodel = "dx7"\n')
    assert (run("set spare algorithm=3").status, desk.traffic) == (3, [])
    assert run("set dx7 algorithm=3").status == 0


def test_a_bank_for_a_port_with_no_known_unit_needs_force(desk, run, tmp_path):
    (tmp_path / "bank.syx").write_bytes(bank())
    plug(desk)
    assert (run("send bank.syx --out Cable --yes").status, banks_sent(desk)) == (2, 0)
    assert (run("send bank.syx --out Cable --yes --force").status, banks_sent(desk)) == (0, 1)


def test_receive_gives_a_copy_too(keys, desk, run):
    result = run("receive mine.syx --device keys")
    assert result.status == 0 and "MIDI TRANSMIT" in result.err
    assert run("store keys 5 --yes").status == 0
    assert keys.memory["5"][145:155] == b"TEST VOICE"


def test_ctrl_c_ends_the_wait_and_leaves_no_backup(keys, desk, run, tmp_path):
    keys.power_on()
    desk.at((20, lambda: desk.task.cancel()))
    assert run("backup keys new").status == 130
    assert list(tmp_path.glob("new/*.toml")) == []


@pytest.mark.parametrize(
    ("kind", "words", "status"),
    [
        ("dx7", f"dx7@3 {PORTS}", "sent"),
        ("dx7", "DX7@3 --out Cable", "sent"),
        ("tx7", f"TX816@3 {PORTS}", "verified"),
        ("minidexed", f"minidexed@3 {PORTS}", "verified"),
    ],
)
def test_kind_and_channel_on_the_command_line(desk, run, kind, words, status):
    emulator = plug(desk, kind)
    assert run(f"set {words} algorithm=32 --json").json["status"] == status
    assert emulator.memory["working"][134] == 31


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        ("dx7", 3, "No scan can find"),
        (f"dx7@17 {PORTS}", 2, "must be 1-16"),
        ("se02@2", 2, "leave out @2"),
        ("tx7@3 --out Cable", 2, "Give both ports"),
        (f"tx7@3 {PORTS}", 3, "does not answer"),
    ],
)
def test_what_cannot_be_meant(desk, run, words, status, said):
    plug(desk)
    result = run(f"get {words} name")
    assert result.status == status and said in result.err


@pytest.mark.parametrize("word", ["volca", "TX7@2", "dx7@16"])
def test_a_kind_alone_opens_the_screen_on_it(word):
    assert command_first([word, "--demo"]) == ["open", "--device", word, "--demo"]


def test_the_config_takes_a_kind_as_people_write_it():
    text = '[devices.volca]\nmodel = "dx7"\nkind = "Volca FM"\nout = "UM"\n[devices.tx802]\n'
    devices = load_config(configure(text + KEYS)).devices.values()
    assert [(d.kind.id, d.channel) for d in devices] == [("volca-fm", 1), ("tx802", 1), ("dx7", 3)]


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ('model = "dx7"\nkind = "dx9"', "Unknown kind 'dx9'"),
        ('model = "dx7"\nchannel = 0', "channel"),
        ('model = "se02"\nchannel = 2', "leave it out"),
        ('model = "dx7"\nkind = "tx7"\nout = "UM"', "needs both in and out"),
    ],
)
def test_a_wrong_entry_is_named(lines, said):
    with pytest.raises(UsageError, match=said):
        load_config(configure(f"[devices.keys]\n{lines}\n"))
