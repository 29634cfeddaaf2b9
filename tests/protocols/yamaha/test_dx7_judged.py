"""dexed-py, which shares no code with knobdeck, reads our banks and writes its own."""

from random import Random

import pytest

from knobdeck import find_model
from knobdeck.files.reading import read_file
from knobdeck.files.writing import write_file
from tests.support.presets import random_preset

pytestmark = [pytest.mark.needs("dexed-py"), pytest.mark.filterwarnings("error")]


def as_dexed_sees_it(patch):
    """By its own names for the values, in our ids and units."""
    seen = {
        "name": patch.name.strip(), "algorithm": patch.algorithm + 1, "feedback": patch.feedback,
        "transpose": patch.transpose - 24, "key_sync": patch.osc_key_sync,
        "lfo.speed": patch.lfo.speed, "lfo.delay": patch.lfo.delay, "lfo.key_sync": patch.lfo.sync,
        "lfo.pitch_depth": patch.lfo.pitch_mod_depth, "lfo.amp_depth": patch.lfo.amp_mod_depth,
        "lfo.pitch_sensitivity": patch.pitch_mod_sensitivity,
    }  # fmt: skip
    envelopes = {"pitch_eg": patch.pitch_envelope}
    for n, op in enumerate(patch.op, 1):
        envelopes[f"op{n}"] = op.envelope
        own = {
            "level": op.output_level, "coarse": op.frequency_coarse, "fine": op.frequency_fine,
            "mode": ("Ratio", "Fixed")[op.frequency_mode], "detune": op.detune - 7,
            "velocity": op.velocity_sensitivity, "amp_mod": op.amp_mod_sensitivity,
            "rate_scaling": op.rate_scaling, "break_point": op.breakpoint + 21,
            "left_depth": op.left_depth, "right_depth": op.right_depth,
        }  # fmt: skip
        seen |= {f"op{n}.{key}": value for key, value in own.items()}
    for owner, envelope in envelopes.items():
        seen |= {f"{owner}.rate{n}": rate for n, rate in enumerate(envelope.rates, 1)}
        seen |= {f"{owner}.level{n}": level for n, level in enumerate(envelope.levels, 1)}
    return seen


def test_it_agrees_on_every_value_of_our_bank_and_writes_the_same_file(tmp_path):
    from dexed import Patch

    model, random = find_model("dx7"), Random(15)
    presets = [random_preset(model, slot, random, listed=True) for slot in model.slots]
    write_file(ours := tmp_path / "ours.syx", presets)
    patches = Patch.load_bank(str(ours))
    for preset, patch in zip(presets, patches, strict=True):
        seen, values = as_dexed_sees_it(patch), preset.values()
        assert seen == {key: values[key] for key in seen}
        # These have the curves and the wave too.
        assert list(patch.to_sysex()[:155]) == [preset.image[at] for at in range(155)]
    Patch.save_to_bank(str(theirs := tmp_path / "theirs.syx"), patches)
    assert theirs.read_bytes() == ours.read_bytes()
    assert read_file(theirs).presets == presets


@pytest.mark.needs("samples")
def test_it_takes_owners_odd_banks_once_we_have_written_them(samples, tmp_path):
    from dexed import Patch

    banks = [read_file(path).presets for path in sorted((samples / "dx7").iterdir())]
    assert sum(len(presets) == 32 for presets in banks) == 8
    for presets in (each for each in banks if len(each) == 32):
        write_file(path := tmp_path / "bank.syx", presets)
        theirs = [(p.algorithm + 1, p.op[0].frequency_coarse) for p in Patch.load_bank(str(path))]
        assert theirs == [(p.values()["algorithm"], p.values()["op1.coarse"]) for p in presets]
