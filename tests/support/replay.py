"""Runs today's protocol against the traffic in a `doctor --report` file."""

import json
from collections import defaultdict, deque

from knobdeck import find_model
from knobdeck.diagnostics.bug_report import Trial
from protocols.kit.emulator import Emulator


class Recording(Emulator):
    """Answers each message as the real device answered it, in the order that it did."""

    def __init__(self, report):
        super().__init__({})
        self.ports = find_model(report["model"]).emulator().ports
        self.unexpected = []
        self._answers, replies = defaultdict(deque), []
        for _, direction, port, message in report["traffic"]:
            if (direction, port) == ("out", report["out"]):
                self._answers[bytes.fromhex(message)].append(replies := [])
            elif (direction, port) == ("in", report["in"]):
                replies.append(bytes.fromhex(message))

    def receive(self, message):
        if not (answers := self._answers.get(message)):
            self.unexpected.append(message.hex(" "))
            return []
        return answers.popleft() if len(answers) > 1 else answers[0]


async def replay(rig, path):
    """Every way in which the replay differs from the recording."""
    report = json.loads(path.read_text())
    recording = Recording(report)
    plug, trial = rig.plug(recording), Trial(rig.open())
    await trial.connect(rig.studio.connect(report["model"], input=plug.input, output=plug.output))
    if trial.device:
        await trial.run(trial.device, report["may_write"])

    def outcomes(steps):
        return {step["name"]: (step.get("result"), "error" in step) for step in steps}

    then, now = outcomes(report["steps"]), outcomes(trial.steps)
    for name, (result, _) in then.items():
        # Bytes that had no names then may have some now.
        if isinstance(result, dict) and result.get("values") == {} and now.get(name, [None])[0]:
            result["values"] = now[name][0]["values"]
    return recording.unexpected + [name for name in then | now if then.get(name) != now.get(name)]
