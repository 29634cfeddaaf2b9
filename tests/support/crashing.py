"""knobdeck with a bug, which SIGUSR1 sets off in the place that the first argument names."""

import asyncio
import gc
import signal
import sys
import threading

from tui.launch import main


def fail(*_):
    raise ZeroDivisionError("planted")


async def fail_in_a_task():
    fail()


def in_the_app():
    from tui.app import KnobdeckApp

    # The screen freezes what its start has made, and frozen objects are not listed.
    gc.unfreeze()
    next(x for x in gc.get_objects() if type(x) is KnobdeckApp).call_later(fail)


def in_the_reader():
    from tui.terminal.keys import EscapeKeepingParser

    EscapeKeepingParser.tick = fail


def in_the_writer():
    write = sys.__stderr__.write

    def fail_once(text):
        sys.__stderr__.write = write
        fail()

    sys.__stderr__.write = fail_once


PLACES = {
    "thread": lambda: threading.Thread(target=fail).start(),
    "callback": lambda: asyncio.get_running_loop().call_soon(fail),
    "task": lambda: asyncio.ensure_future(fail_in_a_task()),
    "app": in_the_app,
    "reader": in_the_reader,
    "writer": in_the_writer,
}

if __name__ == "__main__":
    place = PLACES[sys.argv.pop(1)]
    signal.signal(signal.SIGUSR1, lambda *_: asyncio.get_running_loop().call_soon_threadsafe(place))
    main()
