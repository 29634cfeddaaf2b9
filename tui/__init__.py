"""What a person sees: the screen and the command line."""

import os

# Textual reads this as it is imported. One key can take it three frames to show, which at the
# usual 60 a second is a lag. A frame is drawn only when something has changed.
os.environ.setdefault("TEXTUAL_FPS", "500")
