"""Makes a model of one synth's description."""

from functools import partial

from protocols.kit.areas import Area
from protocols.kit.emulator import Emulator
from protocols.kit.model import Model, Timing
from protocols.korg.logue import frames
from protocols.korg.logue.driver import LogueDriver
from protocols.korg.logue.librarian_files import formats
from protocols.korg.logue.messages import codec
from protocols.korg.logue.synth import Logue

_SURVIVAL = "Korg says that this goes to internal memory; nobody has tried it across power-off."
_UNTRIED = "That a program stored over MIDI survives power-off rests on Korg's word alone."
_MENUS = "What is changed in its menus shows only when the program is next read."
_COARSE = "Its knobs send 7 of their 10 bits, so one that was turned may show up to 7 off."


def _emulator(synth: Logue) -> Emulator:
    from protocols.korg.logue.emulator import LogueEmulator

    return LogueEmulator(synth)


def model(synth: Logue) -> partial[Model]:
    """Its pictures and overview are still to be given."""
    slots = (
        Area("slot", synth.program, n, selectable=True, survival=_SURVIVAL)
        for n in range(1, synth.programs + 1)
    )
    beside = "user tunings, oscillators and effects" if synth.is_xd else "user tunings"
    return partial(
        Model,
        areas=(Area("working", synth.program), Area("globals", synth.settings), *slots),
        identify=partial(frames.identify, synth),
        driver=partial(LogueDriver, synth),
        emulator=partial(_emulator, synth),
        sysex=codec(synth),
        formats=formats(synth),
        timing=Timing(timeout=1.5, live_pause=0.15),
        marker=synth.program.by_id["amp.velocity"],
        shared_channel=synth.setting("midi_channel"),
        plays_notes=True,
        rules="protocols.korg.logue.description:RULES",
        caveats=(_UNTRIED,) if synth.is_xd else (_UNTRIED, _COARSE, _MENUS),
        not_backed_up=f"its {beside}" if synth.has_tunings else "user tunings, if it has any",
    )
