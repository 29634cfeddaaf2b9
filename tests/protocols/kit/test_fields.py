import pytest

from protocols.kit.fields import bits, byte, low_first, pieced


@pytest.mark.parametrize(
    ("field", "raw", "image"),
    [
        (pieced(byte(0), bits(2, 4, 2)), 0x2A5, [0xA9, 0xFF, 0xDF]),
        (low_first(0), 0x04B0, [0xB0, 0x04, 0xFF]),
        (low_first(1, 12), 0x4B0, [0xFF, 0xB0, 0xF4]),
        (byte(1, signed=True), -50, [0xFF, 0xCE, 0xFF]),
        (byte(1, signed=True), 127, [0xFF, 0x7F, 0xFF]),
        (pieced(bits(0, 0, 2), byte(2), signed=True), -512, [0xFE, 0xFF, 0x00]),
    ],
)
def test_a_value_changes_only_its_own_bits(field, raw, image):
    written = dict.fromkeys(range(3), 0xFF)
    field.write(written, raw)
    assert (list(written.values()), field.read(written)) == (image, raw)


def test_a_value_with_a_piece_missing_is_not_held():
    field = pieced(byte(20), bits(52, 0, 2))
    assert (field.read({20: 1}), field.addresses, field.shared) == (None, [20, 52], [52])
