"""Redraws every picture in this folder from the running demo. Needs rsvg-convert and Fira Code."""

import asyncio
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from knobdeck import open_studio
from tui.app import KnobdeckApp

SMALL, LARGE = (80, 24), (160, 48)
_SWELL = ": a m p space a t t a c k enter 7 0 enter j 1 3 0 enter j 1 2 0 enter j + k k"
_SPLIT = "5 4 enter l k 5 5 enter j 8 4 enter l k 7 2 enter"
_MOVE = "l enter c u t o f f enter l 9 0 enter"
# Keys to press from the start; a dot waits for the devices. Then any models but the usual.
SCENES = {
    "pads": ((120, 24), "d d d . ] j l l + . l l l l enter c y enter ."),
    "picker": (SMALL, "d . j j l enter d r u m"),
    "synth": (SMALL, ": c u t o f f enter 2 0 0 enter ."),
    "overview": ((140, 40), f"d d . [ . j j j r . ] {_SWELL} ."),
    "zones": (SMALL, f"[ [ [ l + l + . h h j j j j j j {_SPLIT} ."),
    "steps": (SMALL, f"d d . [ [ . j j j enter . j j - j j l l l l + {_MOVE}"),
    "slots": (SMALL, "d d . [ . . j j j"),
    "arrange": (SMALL, "d d . [ . j v v j j m W . ."),
    "fill": (SMALL, "d d d . ] l l v j j j j j j j f c 2 space m i n"),
    "code": (SMALL, "d d d d . j j j j j V"),
    "raw": (SMALL, "d d d d . # m"),
    "wide": (LARGE, "d d d d . ] j j j + ."),
    "monitor": (SMALL, "d d . j + . D D D"),
    "dx7": ((120, 32), ". ] ] j j j + + l 3 enter .", "dx7"),
    "minilogue": ((140, 34), ". l l j j > > > > .", "minilogue"),
}


async def capture(size: tuple[int, int], keys: str, *models: str) -> str:
    with TemporaryDirectory() as folder, patch.dict(os.environ, XDG_DATA_HOME=folder):
        async with open_studio(demo=models or True) as studio:
            app = KnobdeckApp(studio)
            async with app.run_test(size=size) as pilot:
                for key in [".", *keys.split()]:
                    await (pilot.pause(2.5) if key == "." else pilot.press(key))
                await pilot.pause(0.2)
                picture = app.export_screenshot(title="knobdeck --demo")
            await app.main.finish()
    return re.sub(r"@font-face \{.*?\}", "", picture, flags=re.DOTALL)


def main() -> None:
    if shutil.which("rsvg-convert") is None:
        sys.exit("Install the renderer first: sudo apt install librsvg2-bin fonts-firacode")
    for name in sys.argv[1:] or SCENES:
        target = Path(__file__).with_name(f"{name}.png")
        picture = asyncio.run(capture(*SCENES[name]))
        # Each run of text is placed by itself, so its spaces must be kept.
        picture = picture.replace("<svg ", '<svg xml:space="preserve" ', 1)
        # The renderer does not stretch a run to its cells, so the letters must be as wide.
        picture = picture.replace("font-size: 20px", "font-size: 19.83px", 1)
        subprocess.run(["rsvg-convert", "-o", target], input=picture.encode(), check=True)
        print(target.name)


if __name__ == "__main__":
    main()
