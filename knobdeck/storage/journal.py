"""An arrangement that has begun: what each slot held before it, and is to hold after it.

It is on disk from before the first write until after the last, so that whatever cuts the work
short, it can be finished or taken back. There is one for each model, as the names of two units
change with what is plugged in.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from knobdeck.files.decoding import MAX_FILE_BYTES, decode_text, read_limited
from knobdeck.presets.preset import Preset
from knobdeck.support.whole_files import file_errors, sync_folder, write_whole
from protocols.kit.errors import FileError, an
from protocols.kit.model import Model


class Sides(NamedTuple):
    request: str
    """A digest of what was asked for, by which the same request is known again."""
    device: str
    before: list[Preset]
    after: list[Preset]


class Journal:
    def __init__(self, folder: Path, model: Model, device: str) -> None:
        self.path = folder / f"{model.id}.toml"
        self._last = self.path.with_suffix(".last.toml")
        self._model, self._device = model, device

    @property
    def advice(self) -> str:
        return (
            f"An arrangement of {an(self._model.name)} was cut short. To finish it: "
            f"knobdeck recover {self._device}. Add --undo to take it back."
        )

    def begin(self, request: str, before: Sequence[Preset], after: Sequence[Preset]) -> None:
        from knobdeck.files import native

        notes = {"device": self._device, "request": request}
        presets = [
            replace(preset, info={**preset.info, **notes, "side": side})
            for side, each in (("before", before), ("after", after))
            for preset in each
        ]
        write_whole(self.path, native.dumps(presets).encode())

    def read(self) -> Sides | None:
        """The one that is unfinished."""
        return self._read(self.path)

    def read_last(self) -> Sides | None:
        """The last that was finished."""
        return self._read(self._last)

    def _read(self, path: Path) -> Sides | None:
        if not path.exists():
            return None
        from knobdeck.files import native

        try:
            # With two of each slot, it may be larger than any preset file.
            presets = native.loads(decode_text(read_limited(path, 4 * MAX_FILE_BYTES)))
            before, after = (
                [preset for preset in presets if preset.info.get("side") == side]
                for side in ("before", "after")
            )
            areas = [preset.area for preset in before]
            if not areas or areas != [p.area for p in after] or set(areas) - {*self._model.slots}:
                raise FileError("it does not hold each slot twice.")
        except FileError as error:
            raise FileError(
                f"{path} notes an arrangement, but {error} Move it away to go on; "
                "the history has every slot that was overwritten."
            ) from None
        notes = presets[0].info
        return Sides(notes.get("request", ""), notes.get("device", ""), before, after)

    def end(self, is_finished: bool) -> None:
        with file_errors("remove", self.path), suppress(FileNotFoundError):
            if is_finished:
                self.path.replace(self._last)
            else:
                self.path.unlink()
        sync_folder(self.path.parent)
