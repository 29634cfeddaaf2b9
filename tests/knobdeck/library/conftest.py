import pytest

from knobdeck.library.collection import Library
from knobdeck.support.folders import Folders


@pytest.fixture
def library():
    """The one that commands use."""
    return Library(Folders.standard())
