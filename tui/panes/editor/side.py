"""The cards beside the table. A narrow screen has only a picture, if the table leaves room."""

from collections.abc import Callable

from rich.text import Text
from textual.containers import Vertical
from textual.widget import Widget

from knobdeck import Parameter
from knobdeck.editing.editor import Editor
from tui.widgets.details import Card, device_details, value_details

WIDE = 46


class Side(Vertical):
    def __init__(self, picture: Widget) -> None:
        self._value, self._device = Card("Value", "-fill"), Card("Device")
        self.columns = 0
        """Its width; 0 while it is hidden."""
        super().__init__(picture, self._value, self._device, classes="side")

    def set_up(self, has_cards: bool, picture_width: int) -> None:
        self.columns = WIDE if has_cards else picture_width
        self._value.display = self._device.display = has_cards
        self.display = bool(self.columns)
        self.styles.width = self.columns

    def show(
        self,
        editor: Editor,
        parameter: Parameter | None,
        help_lines: Callable[[], tuple[Text, ...]],
    ) -> None:
        """Where the cursor is on no value, the card has the pane's help."""
        if self.display and self._value.display:
            self._value.show(
                value_details(parameter, editor.document_of(parameter))
                if parameter
                else Text("\n\n").join(help_lines())
            )
            self._device.show(device_details(editor))
