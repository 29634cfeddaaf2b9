"""Opens a file of any format as the messages to send, for any device at all."""

from pathlib import Path

from knobdeck.files.decoding import read_limited
from knobdeck.files.reading import Contents, abridged, as_sentences, recognise
from knobdeck.files.sysex import Message, Scan
from knobdeck.files.whole_banks import in_whole_banks
from knobdeck.files.writing import to_messages
from protocols.kit.errors import FileError


def read_messages(path: Path) -> Scan:
    """Formats that are not SysEx are turned into it. The caller sends or names the `others`."""
    content = read_limited(path)
    try:
        found = recognise(content)
        if isinstance(found, Contents):
            numbered = enumerate(to_messages(found.presets))
            notes = found.notes + in_whole_banks(found.presets)[1]
            return Scan([Message(data, "converted", None, at) for at, data in numbered], notes)
        if found.damage or not found.messages:
            raise FileError(" ".join(abridged(as_sentences(found.damage))) or "it holds no SysEx.")
    except FileError as error:
        raise FileError(f"{path}: {error}") from None
    return found
