"""Asks for a file or a folder, offering what the disk has."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from textual.binding import Binding

from knobdeck import UsageError
from tui.dialogs.picker import Option, Picker
from tui.styling import plain

_MOST_ENTRIES = 200


def _path(text: str) -> Path:
    if not text.strip() or "\0" in text:
        raise UsageError("Type a path.")
    return Path(os.path.expanduser(text.strip()))  # noqa: PTH111


class PathPrompt(Picker[Path]):
    BINDINGS = [Binding("tab", "complete", priority=True)]

    def __init__(
        self, title: str, text: str = "", remark: str = "", *, folders: bool = False
    ) -> None:
        """With `folders`, Enter takes a folder instead of going into it."""
        super().__init__(title, parse=_path, text=text, remark=remark)
        self.box.border_subtitle = "tab completes · enter ok · esc cancel"
        self._takes_folders = folders

    def choices(self, text: str) -> tuple[Sequence[Option[Path]], int | None]:
        head, start = os.path.split(text)
        options = []
        with suppress(OSError, UsageError), os.scandir(_path(head or ".")) as entries:
            for entry in entries:
                hidden = entry.name.startswith(".") and not start.startswith(".")
                if entry.name.lower().startswith(start.lower()) and not hidden:
                    options.append(
                        Option(Path(entry.path), plain(entry.name + "/" * entry.is_dir()))
                    )
        return sorted(options, key=lambda option: option.value.name.lower())[:_MOST_ENTRIES], None

    def action_complete(self) -> None:
        paths = [option.value for option in self.matching]
        if self.highlighted is not None:
            paths = [paths[self.highlighted]]
        if len(paths) == 1:
            self.retype(os.path.join(paths[0], "") if paths[0].is_dir() else str(paths[0]))  # noqa: PTH118
        elif common := os.path.commonprefix([str(path) for path in paths]):  # noqa: RUF071
            self.retype(common)

    def answer(self, result: Path | None) -> None:
        if result and not self._takes_folders and os.path.isdir(result):  # noqa: PTH112
            self.retype(os.path.join(result, ""))  # noqa: PTH118
        else:
            super().answer(result)
