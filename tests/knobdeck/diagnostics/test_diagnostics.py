import json
from pathlib import Path

import pytest

from knobdeck import MODELS, find_model
from knobdeck.diagnostics import monitor
from knobdeck.diagnostics.bug_report import Trial
from knobdeck.diagnostics.message_text import describe
from tests.support.models import lasting
from tests.support.replay import replay

REPORTS = sorted(Path(__file__).parent.glob("reports/*.json"))


@pytest.mark.parametrize(
    ("model", "message", "words"),
    [
        (None, "F0 41 10 00 00 00 44 12 05 00 00 6E 0C 08 79 F7", "SE-02: filter.cutoff=200"),
        (
            None,
            "F0 41 10 00 00 00 44 12 05 00 00 6E 0C 08 78 F7",
            "an SE-02 message has a bad checksum",
        ),
        (None, "F0 00 20 6B 7F 42 02 00 11 70 14 F7", "MiniLab mkII: pad1.color=Cyan"),
        (None, "F0 00 20 6B 7F 42 02 00 03 70 24 F7", "MiniLab mkII: pad1.note/cc/program=36"),
        (None, "F0 00 20 6B 7F 42 06 08 F7", "MiniLab mkII: store in slot 8"),
        (None, "F0 00 20 6B 02 01 00 0A 01 18 F7", "Graphite 49: slider9.assign=Master volume"),
        (None, "F0 00 01 05 7F 31 05 67 00 00 00 01 61 00 0A F7", "CODE 49: pad16.color1=Red"),
        (None, "F0 00 20 20 14 00 26 05 00 F7", "Pocket Control: read slot 5"),
        (None, "F0 01 02 03 04 05 06 07 F7", "SysEx, 9 bytes"),
        ("se02", "B0 4A 40", "channel 1: CC 74 = 64 filter.cutoff"),
        (None, "99 24 7F", "channel 10: note on C1 (36), 127"),
        (None, "E0 00 40", "channel 1: pitchwheel 0"),
    ],
)
def test_traffic_in_words(model, message, words):
    assert describe(bytes.fromhex(message), model and find_model(model)) == words


async def test_the_monitor_stays_bounded_under_a_flood(rig):
    record = monitor.Monitor(rig.studio)
    _, plug = await rig.device("se02")
    plug.sent.emit(b"\x90\x3c\x40" * 3 * monitor.MAX_LINES)
    assert len(record.lines) == monitor.MAX_LINES < record.dropped
    plug.sent.emit(bytes([0xF0, *[1] * 100_000, 0xF7]) * 25)
    assert sum(len(line.traffic.message) for line in record.lines) <= monitor.MAX_BYTES


@pytest.mark.parametrize("model", MODELS)
async def test_a_trial_leaves_the_device_as_it_was_and_its_report_replays(rig, tmp_path, model):
    plug, trial = rig.plug(model), Trial(rig.studio)
    record = monitor.Monitor(rig.studio)
    before = lasting(plug, MODELS[model])
    await trial.connect(rig.studio.connect(model))
    await trial.run(trial.device, may_write=True)
    assert lasting(plug, MODELS[model]) == before
    assert [step for step in trial.steps if "error" in step] == []
    assert (
        set()
        < set(trial.steps[-1]["result"]["moved"])
        <= set(trial.steps[-1]["result"]["expected_at"])
    )
    assert all(line.text for line in record.lines)

    (tmp_path / "report.json").write_text(json.dumps(trial.report(model, True)))
    rig.backend.unplug(plug)
    assert await replay(rig, tmp_path / "report.json") == []


@pytest.mark.parametrize("path", REPORTS, ids=lambda path: path.stem)
async def test_kept_reports_still_replay(rig, path):
    assert await replay(rig, path) == []


async def test_a_replay_notices_another_answer(rig, tmp_path):
    text = REPORTS[0].read_text()
    report = json.loads(text)
    report["steps"][1]["result"]["bytes"] = "00"
    (tmp_path / "report.json").write_text(json.dumps(report))
    assert await replay(rig, tmp_path / "report.json") == [report["steps"][1]["name"]]
