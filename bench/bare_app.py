"""The baseline screen: Textual with one table."""

from textual.app import App, ComposeResult
from textual.widgets import DataTable


class Bare(App[None]):
    def compose(self) -> ComposeResult:
        table: DataTable[str] = DataTable()
        table.add_columns("Name", "Assign", "Channel", "Port")
        table.add_rows((f"row{n}.", "CC 7", "1", "Current") for n in range(1, 17))
        yield table


Bare().run()
