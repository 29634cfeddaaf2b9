"""The DX7's 32 algorithms, and a voice at a glance."""

from protocols.kit.routing import Routing
from protocols.yamaha.dx7.parameters import VOICE
from protocols.yamaha.fm_overview import FmOverview

# Carriers; what modulates what; the loop that feedback controls.
_ALGORITHMS = (
    "1 3; 2>1 6>5>4>3; 6>6", "1 3; 2>1 6>5>4>3; 2>2",
    "1 4; 3>2>1 6>5>4; 6>6", "1 4; 3>2>1 6>5>4; 4>6",
    "1 3 5; 2>1 4>3 6>5; 6>6", "1 3 5; 2>1 4>3 6>5; 5>6",
    "1 3; 2>1 4>3 6>5>3; 6>6", "1 3; 2>1 4>3 6>5>3; 4>4",
    "1 3; 2>1 4>3 6>5>3; 2>2", "1 4; 3>2>1 5>4 6>4; 3>3",
    "1 4; 3>2>1 5>4 6>4; 6>6", "1 3; 2>1 4>3 5>3 6>3; 2>2",
    "1 3; 2>1 4>3 5>3 6>3; 6>6", "1 3; 2>1 5>4 6>4>3; 6>6",
    "1 3; 2>1 5>4 6>4>3; 2>2", "1; 2>1 4>3>1 6>5>1; 6>6",
    "1; 2>1 4>3>1 6>5>1; 2>2", "1; 2>1 3>1 6>5>4>1; 3>3",
    "1 4 5; 3>2>1 6>4 6>5; 6>6", "1 2 4; 3>1 3>2 5>4 6>4; 3>3",
    "1 2 4 5; 3>1 3>2 6>4 6>5; 3>3", "1 3 4 5; 2>1 6>3 6>4 6>5; 6>6",
    "1 2 4 5; 3>2 6>4 6>5; 6>6", "1 2 3 4 5; 6>3 6>4 6>5; 6>6",
    "1 2 3 4 5; 6>4 6>5; 6>6", "1 2 4; 3>2 5>4 6>4; 6>6",
    "1 2 4; 3>2 5>4 6>4; 3>3", "1 3 6; 2>1 5>4>3; 5>5",
    "1 2 3 5; 4>3 6>5; 6>6", "1 2 3 6; 5>4>3; 5>5",
    "1 2 3 4 5; 6>5; 6>6", "1 2 3 4 5 6; ; 6>6",
)  # fmt: skip
ALGORITHMS = [Routing.parse(text) for text in _ALGORITHMS]

_VIEW = FmOverview(VOICE, ALGORITHMS)
PICTURES = _VIEW.pictures
OVERVIEW = _VIEW.sections(
    {
        "Name": "name", "Algorithm": "algorithm", "Feedback": "feedback",
        "Transpose": "transpose", "Key sync": "key_sync",
    },
    {"Frequency": "frequency", "Level": "level", "Detune": "detune", "Velocity": "velocity"},
    {
        "LFO": {
            "Wave": "lfo.wave", "Speed": "lfo.speed", "Delay": "lfo.delay",
            "To pitch": "lfo.pitch_depth", "Pitch sens": "lfo.pitch_sensitivity",
            "To level": "lfo.amp_depth", "Key sync": "lfo.key_sync",
        },
    },
)  # fmt: skip
