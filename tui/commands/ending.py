"""Turns how a run ended into a message and an exit status."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from knobdeck import MODELS, KnobdeckError
from tui.commands import console

INTERRUPTED = 130


@contextmanager
def exit_status(*, name_broken_drivers: bool = True) -> Iterator[None]:
    said = ""
    try:
        yield
    except KnobdeckError as error:
        said = str(error)
        console.warn(f"knobdeck: {said}")
        sys.exit(error.exit_status)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    finally:
        for problem in MODELS.problems if name_broken_drivers else ():
            if problem not in said:
                console.warn(f"knobdeck: {problem}")
