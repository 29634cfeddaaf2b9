"""Separate processes on one device, over a real JACK server."""

import json
import re
import sys

import pytest

from tests.support.processes import KNOBDECK, knobdeck
from tests.support.terminal import Terminal
from tests.system.studio_night import SETS, SHORT_NIGHT, VICTIMS, spend_a_night

pytestmark = [pytest.mark.needs("jack"), pytest.mark.xdist_group("jack")]


@pytest.mark.parametrize("victim", VICTIMS)
def test_a_kill_costs_no_reported_write_and_spoils_no_backup(emulate, tmp_path, victim):
    emulate("minilab2")
    sets = SETS if victim == "backup" else SHORT_NIGHT
    assert spend_a_night("jack", tmp_path / "backups", seed=2, victim=victim, sets=sets) >= 2


def test_two_screens_show_a_script_and_the_monitor_both_directions(emulate, spawn):
    emulate("se02")
    script = (
        "import asyncio, knobdeck\n"
        "async def main():\n"
        "    async with knobdeck.open_studio(api='jack') as studio:\n"
        "        await (await studio.connect('se02')).set({'name': 'Scripted'})\n"
        "asyncio.run(main())"
    )
    with Terminal(*KNOBDECK, "--api", "jack") as one, Terminal(*KNOBDECK, "--api", "jack") as two:
        for screen in (one, two):
            screen.expect("Deep Bass")
        assert spawn(sys.executable, "-c", script).wait(60) == 0
        for screen in (one, two):
            screen.expect("Scripted")
        one.type("\rTyped\r")
        one.expect("verified")
        two.expect("Typed")
    monitor = spawn(*KNOBDECK, "monitor", "--json", "--seconds", 120, "--api", "jack")
    for value in (1, 2, 3):
        assert knobdeck("set", "se02", f"filter.cutoff={value}", "--api", "jack").returncode == 0
    lines = ((line["direction"], line["hex"]) for line in map(json.loads, monitor.stdout))
    assert ("out", "F0 41 10 00 00 00 44 12 05 00 00 6E 00 03 0A F7") in lines
    # Then the read-back: the block from 40, with the new value at 6E.
    read_back = re.compile("F0 41 10 00 00 00 44 12 05 00 00 40( ..){46} 00 03")
    assert any(direction == "in" and read_back.match(message) for direction, message in lines)
