from hypothesis import given
from hypothesis import strategies as st

from protocols.kit.packing import pack, packed_size, unpack


def test_a_captured_group_and_a_short_one():
    assert pack(bytes.fromhex("00 01 64 04 B0 00 00")) == bytes.fromhex("10 00 01 64 04 30 00 00")
    assert unpack(bytes.fromhex("01 30 04 10")) == bytes.fromhex("B0 04 10")


@given(st.binary(max_size=40))
def test_any_bytes_travel_in_seven_bits(data):
    packed = pack(data)
    assert (packed.isascii(), len(packed), unpack(packed)) == (True, packed_size(len(data)), data)
