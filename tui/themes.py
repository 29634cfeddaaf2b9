"""The colour themes on offer: two of our own, and some of Textual's."""

from textual.theme import Theme

OWN = (
    Theme(
        "knobdeck", primary="#f0a73a", secondary="#56b6c2", accent="#f0a73a", error="#ff6b6b",
        foreground="#dcdfe4", background="#14171c", surface="#14171c", panel="#252b35",
    ),
    Theme(
        "knobdeck-light", primary="#a85d00", secondary="#0a6c7a", accent="#a85d00", error="#c01818",
        foreground="#22262c", background="#fbfaf7", surface="#fbfaf7", panel="#e6e2d9", dark=False,
    ),
)  # fmt: skip
THEMES = (*(theme.name for theme in OWN), "nord", "gruvbox", "dracula", "solarized-light")
