"""What is shown in place of a device: why there is none, and what to do."""

from rich.text import Text
from textual.app import ComposeResult
from textual.widget import Widget
from textual.widgets import Static

from knobdeck.support.text import count
from tui.panes.scopes import WELCOME
from tui.shell.pane import Pane
from tui.shell.ui import Ui
from tui.styling import KEY, plain


class Welcome(Pane, can_focus=True):
    scope = WELCOME
    footer = "rescan add_device open_file new_file palette"

    def __init__(self, ui: Ui) -> None:
        super().__init__(ui)
        self._text = Static()

    @property
    def body(self) -> Widget:
        return self

    def compose(self) -> ComposeResult:
        yield self._text

    def redraw(self) -> None:
        studio = self.ui.studio
        trouble = next((p for p in studio.problems if p.name == self.ui.current), None)
        if not studio.has_scanned and not trouble:
            self._text.update("Looking for devices…")
            return
        if studio.system_error:
            title, advice = "No MIDI system", str(studio.system_error)
        elif trouble:
            title, advice = f"{trouble.model.name} cannot be used", str(trouble.error)
        elif named := next(iter(studio.unsupported), None):
            title, advice = named.verdict, named.how_to_help
        else:
            title = f"No device answered on {count(len(studio.ports.outputs), 'output')}"
            advice = (
                "Plug a device in and it appears by itself. One on a DIN interface needs both "
                "cables, and a rescan once it is switched on."
            )
        offers = {
            "rescan": "look for devices again",
            "add_device": "add a device by choosing its ports",
            "open_file": "open a preset file",
            "new_file": "start a new preset",
            "quit": "quit; knobdeck --demo runs without any hardware",
        }
        keys = [Text.assemble((self.ui.key(name), KEY), f"  {to}") for name, to in offers.items()]
        self._text.update(
            Text("\n").join([plain(title, "bold"), Text(), plain(advice), Text(), *keys])
        )
