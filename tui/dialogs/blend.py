"""A slider for an amount, whose effect is heard and seen while it moves."""

import random
from collections.abc import Callable, Iterable

from rich.text import Text
from textual.binding import Binding
from textual.widget import Widget
from textual.widgets import Static

from tui.dialogs.base import Dialog
from tui.styling import bar

_SEEDS = 100_000


class Blend(Dialog[bool]):
    BINDINGS = [
        Binding("left,h,minus", "move(-5)"),
        Binding("right,l,plus,equals_sign", "move(5)"),
        Binding("down,j", "move(-25)"),
        Binding("up,k", "move(25)"),
        Binding("enter", "keep"),
        Binding("r,asterisk", "roll"),
        Binding("backspace", "digit(-1)"),
        *(Binding(str(digit), f"digit({digit})") for digit in range(10)),
    ]

    def __init__(
        self, title: str, apply: Callable[[float, int], None], percent: int, seeded: bool
    ) -> None:
        super().__init__(
            title, f"←→ amount{' · r or digits: seed' * seeded} · enter keep · esc undo"
        )
        self.percent, self.seed = percent, random.randrange(_SEEDS)
        self._apply, self._seeded, self._typing = apply, seeded, False
        self._line = Static()

    def content(self) -> Iterable[Widget]:
        yield self._line

    def prepare(self) -> None:
        self._apply(self.percent / 100, self.seed)
        seed = f"   seed {self.seed}" * self._seeded
        self._line.update(Text.assemble(bar(self.percent / 100, 36), f" {self.percent:3}%{seed}"))

    def action_move(self, by: int) -> None:
        self.percent = max(0, min(100, self.percent + by))
        self.prepare()

    def action_roll(self) -> None:
        self.seed, self._typing = random.randrange(_SEEDS), False
        self.prepare()

    def action_digit(self, digit: int) -> None:
        typed = self.seed if self._typing else 0
        self.seed, self._typing = (
            self.seed // 10 if digit < 0 else (typed * 10 + digit) % 10**9,
            True,
        )
        self.prepare()

    def action_keep(self) -> None:
        self.answer(True)
