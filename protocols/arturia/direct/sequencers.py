"""What the KeySteps, the DrumBrutes and the BeatStep Pro share: settings under one param."""

from collections.abc import Sequence

from protocols.arturia.direct.declaring import Lists, Setting, only
from protocols.arturia.direct.messages import DirectMessages
from protocols.arturia.direct.wire import address
from protocols.arturia.direct.words import OR_USER
from protocols.kit.parameters import Confidence
from protocols.kit.values import Value, choice

_SENDS = choice(["Off", "CC", "MMC", "Both"])
_BUTTONS = ("stop", "record", "play")


def item(number: int) -> int:
    return address(number, 0x41)


def settings(confidence: Confidence) -> Lists:
    return Lists(item, confidence)


def transport(
    lists: Lists,
    first: int,
    sends: str | None = None,
    channel: Value | None = None,
    ccs: Sequence[int | None] = (51, 50, 54),
    are_global: bool = False,
    tab: str = "Transport",
) -> None:
    """What is sent, then the three buttons' channels, then their CCs."""

    def prefix(name: str) -> str:
        return f"global.{name}_" if are_global else f"{name}."

    text = "What Stop, Record and Play send: a CC each, MMC for a DAW, or both."
    lists.add(
        prefix("transport"), tab, Setting("sends", first, sends, _SENDS, text), label="Transport"
    )
    for n, (name, cc) in enumerate(zip(_BUTTONS, ccs, strict=True), 1):
        own = Setting("channel", first + n, channel, OR_USER), Setting("cc", first + 3 + n, cc)
        rows = only([1, 3], *own, under=prefix("transport") + "sends")
        lists.add(prefix(name), tab, *rows, label=name)


class Acknowledged(DirectMessages):
    acknowledges = True
