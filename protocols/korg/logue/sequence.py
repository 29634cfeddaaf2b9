"""A program's sequence: 16 steps of notes, and four lanes that move a knob each."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from protocols.kit.fields import bits, byte, low_first
from protocols.kit.parameters import Confidence, Field, Parameter, When
from protocols.kit.records import record
from protocols.kit.values import NOTE, SWITCH, Scale
from protocols.korg.logue.scales import STEP_GATE, STEP_MASK, STEPS, VELOCITY

LANES = range(1, 5)
_SOUNDING = tuple(VELOCITY.numbers)
_part = partial(Parameter, confidence=Confidence.CAPTURED, in_sequence=True)


class _WhileSounding(When):
    def __str__(self) -> str:
        return f"{self.parameter.id} is not Off"


def step_bit(mask_at: int, step: int) -> Field:
    return bits(mask_at + (step - 1) // 8, (step - 1) % 8)


class Flag(NamedTuple):
    """A switch that each step has. All sixteen are also one value."""

    key: str
    column: str
    mask_id: str
    mask_label: str
    mask_at: int
    help: str
    tab: str = "Steps"
    follows_on: bool = False
    """It is switched on with the step."""
    default: bool = False
    wrap: Callable[[Field], Field] = lambda field: field

    def of_step(self, step: int, when: When | None = None) -> Parameter:
        field = self.wrap(step_bit(self.mask_at, step))
        return _part(
            f"step{step}.{self.key}", SWITCH, field, self.tab, f"Step {step}", self.column,
            self.help, when=when, default=self.default,
            fresh=(field, True) if when else None,
        )  # fmt: skip

    def of_all(self) -> Parameter:
        return _part(
            self.mask_id, STEP_MASK, self.wrap(low_first(self.mask_at)), "Sequence",
            self.mask_label, help=f"All steps at once. {self.help}", restates=True,
            default=0xFFFF * self.default,
        )  # fmt: skip


def motion_flag(mask_at: int) -> Flag:
    text = "Whether the step plays its motion."
    return Flag("motion", "On", "seq.motion_steps", "Motion on", mask_at, text, "Motion")


@record()
class Sequencer:
    on_at: int
    flags: Sequence[Flag]
    lanes_at: int
    """Two bytes for each lane, and then the mask of each."""
    targets: Scale
    steps_at: int
    step_size: int
    voices: int
    voice_offsets: tuple[int, int, int]
    """In a step: its first note, velocity and gate."""
    points: Callable[[int, int], Sequence[Field]]
    """From a step's address and a lane counted from 0, the values that it moves through."""
    point_scale: Scale

    @property
    def _on(self) -> Flag:
        text = "Off is a rest. The step keeps its notes for when it is on again."
        return Flag("on", "On", "seq.steps", "Steps on", self.on_at, text)

    def _lane_flag(self, lane: int) -> Flag:
        return Flag(
            f"motion{lane}", f"M{lane}", f"motion{lane}.steps", f"Motion {lane} steps",
            self.lanes_at + 6 + 2 * lane, f"Whether the step moves the target of motion {lane}.",
            "Motion",
        )  # fmt: skip

    def _voice(self, step: int, voice: int, playing: When) -> Iterator[Parameter]:
        """The first voice sounds whenever the step is on; the others need a velocity."""
        start = self.steps_at + self.step_size * (step - 1) + voice - 1
        note_at, velocity_at, gate_at = (start + offset for offset in self.voice_offsets)
        nth = "" if voice == 1 else str(voice)

        def cell(key: str, scale: Scale, field: Field, column: str, text: str) -> Parameter:
            name, column = f"step{step}.{key}{nth}", f"{column} {nth}".strip()
            return _part(name, scale, field, "Steps", f"Step {step}", column, text, when=sounding)

        sounding = playing
        text = "How hard the note is played. Type 100 to add it to the step, or Off to remove it."
        velocity = cell("velocity", VELOCITY, byte(velocity_at), "Vel", text)
        if voice == 1:
            velocity = replace(velocity, fresh=(velocity.field, 100))
        else:
            sounding = _WhileSounding(velocity, _SOUNDING)
        note = cell("note", NOTE, byte(note_at), "Note", "The note. C3 is middle C.")
        note = replace(note, fresh=(note.field, 60))
        yield from (note, velocity) if voice == 1 else (velocity, note)
        text = "How much of the step the note lasts. A tie goes on if the next step has no trigger."
        gate = cell("gate", STEP_GATE, bits(gate_at, 0, 7), "Gate", text)
        yield replace(gate, fresh=(byte(gate_at), 54))
        text = "Strikes the note anew. Without it, a tie from the step before carries on."
        trigger = cell("trigger", SWITCH, bits(gate_at, 7), "Trig", text)
        yield replace(trigger, fresh=(byte(gate_at), True))

    def _notes(self, step: int) -> Iterator[Parameter]:
        yield (on := self._on.of_step(step))
        playing = When(on, (1,))
        yield from self._voice(step, 1, playing)
        for flag in (each for each in self.flags if each.tab == "Steps"):
            yield flag.of_step(step, playing if flag.follows_on else None)
        for voice in range(2, self.voices + 1):
            yield from self._voice(step, voice, playing)

    def _motion(self, step: int) -> Iterator[Parameter]:
        yield from (flag.of_step(step) for flag in self.flags if flag.tab == "Motion")
        for lane in LANES:
            yield (moves := self._lane_flag(lane).of_step(step))
            points = self.points(self.steps_at + self.step_size * (step - 1), lane - 1)
            for letter, field in zip("abcde", points, strict=False):
                yield _part(
                    f"{moves.id}{letter}", self.point_scale, field, "Motion", moves.row,
                    f"{lane}{letter}", when=When(moves, (1,)),
                    help=f"Where motion {lane} sets its target at the start of the step."
                    if letter == "a" else "A later point. It counts for a knob, with smooth on.",
                )  # fmt: skip

    def parameters(self, timing: Iterable[Parameter]) -> Iterator[Parameter]:
        for of_step in (self._notes, self._motion):
            for step in STEPS:
                yield from of_step(step)
        yield from timing
        for lane in LANES:
            at = self.lanes_at + 2 * (lane - 1)
            for key, scale, field, default, text in (
                ("on", SWITCH, bits(at, 0), False, "Whether this lane of knob movements plays."),
                ("target", self.targets, byte(at + 1), "None", "What the lane moves."),
                ("smooth", SWITCH, bits(at, 1), False, "Glides through the points of each step."),
            ):
                name, label = f"motion{lane}.{key}", f"Motion {lane} {key}"
                yield _part(name, scale, field, "Sequence", label, help=text, default=default)
        for flag in (self._on, *self.flags, *map(self._lane_flag, LANES)):
            yield flag.of_all()
