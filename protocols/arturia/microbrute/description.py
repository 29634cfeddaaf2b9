"""Words for the MicroBrute's settings."""

from collections.abc import Iterator

from protocols.kit.describing.rules import Rules, Values


def _channels(values: Values) -> Iterator[str]:
    channel = values.shown("global.channel")
    yield "it listens on " + ("all channels" if channel == "All" else f"channel {channel}")
    yield f"and sends on channel {values['global.send_channel']}"


def _keys(values: Values) -> Iterator[str]:
    own = values.of("global")
    priority = {"Last": "newest", "Low": "lowest", "High": "highest"}[own.shown("note_priority")]
    yield f"the {priority} key sounds"
    yield f"velocity is {own.shown('velocity_curve').lower()}"
    yield f"the wheel bends by {own['bend_range']} semitone{'s' * (own['bend_range'] > 1)}"
    yield "the envelope plays legato" * own["envelope_legato"]
    yield "each key restarts the LFO" * own["lfo_retrigger"]


def _sequencer(values: Values) -> Iterator[str]:
    own = values.of("global")
    clock = {"Auto": "MIDI clock or its own", "Internal": "its own clock", "External": "MIDI clock"}
    by_clock = f"in {own.shown('step_size')} notes to {clock[own.shown('sync')]}"
    yield "the sequencer steps " + ("with each key" if own.shown("step_on") == "Gate" else by_clock)
    yield f"with a {own.shown('gate').lower()} gate"
    yield "and plays " + ("on by itself" if own.shown("play") == "Hold" else "while a key is held")


RULES = Rules(lines=[[_channels], [_keys], [_sequencer]], covers="global.*")
