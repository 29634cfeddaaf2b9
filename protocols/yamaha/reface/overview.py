"""The reface DX's 12 algorithms, and a voice at a glance."""

from protocols.kit.routing import Routing
from protocols.yamaha.fm_overview import FmOverview
from protocols.yamaha.reface.parameters import VOICE

# Carriers; what modulates what. Every operator has a feedback of its own.
_ALGORITHMS = (
    "1; 4>3>2>1", "1; 3>2 4>2>1", "1; 3>2>1 4>1",
    "1; 4>2>1 4>3>1", "1; 2>1 3>1 4>1", "1 2; 4>3>2",
    "1 2; 3>2 4>3>1", "1 3; 2>1 4>3", "1 2 3; 4>1 4>2 4>3",
    "1 2 3; 4>2 4>3", "1 2 3; 4>3", "1 2 3 4",
)  # fmt: skip
ALGORITHMS = [Routing.parse(text) for text in _ALGORITHMS]

_VIEW = FmOverview(VOICE, ALGORITHMS)
PICTURES = _VIEW.pictures
OVERVIEW = _VIEW.sections(
    {
        "Name": "name", "Algorithm": "algorithm", "Transpose": "transpose", "Mode": "part_mode",
        "Portamento": "portamento", "Bend range": "bend_range",
    },
    {
        "Frequency": "frequency", "Level": "level", "Feedback": "feedback",
        "Fb type": "feedback_type", "Detune": "detune", "Velocity": "velocity", "On": "active",
    },
    {
        "LFO": {
            "Wave": "lfo.wave", "Speed": "lfo.speed", "Delay": "lfo.delay",
            "To pitch": "lfo.pitch_depth",
        },
        "Effects": {
            f"{label} {n}": f"effect{n}.{key}"
            for n in (1, 2)
            for label, key in (("Effect", "type"), ("Amount", "amount"), ("Charact.", "character"))
        },
    },
)  # fmt: skip
