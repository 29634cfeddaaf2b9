import pytest

from protocols.kit.errors import an


@pytest.mark.parametrize(
    "wanted",
    [
        "an LPD8 mk2", "an MPK mini", "an MPD218", "an LPK25", "an SE-02", "an Akai",
        "a MIDImix", "a MiniLab", "a CODE 49", "a DX7", "a nanoKEY2", "a reface DX",
    ],
)  # fmt: skip
def test_a_name_gets_the_article_that_it_is_spoken_with(wanted):
    assert an(wanted.partition(" ")[2]) == wanted
