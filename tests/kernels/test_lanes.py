import random

import pytest

from mpsched.kernels.lanes import Lanes


@pytest.mark.once
@pytest.mark.parametrize("bits", [0, 1, 7, 8, 15, 16, 23, 24, 31, 32, 47, 63, 64, 100])
def test_lanes_agree_with_one_value_at_a_time(bits):
    generator, lanes = random.Random(bits), Lanes(40, 2**bits - 1)
    top = lanes.largest
    assert 2**bits - 1 <= top < 2 ** (bits + 8)
    first, second = (
        [generator.choice([0, 1, top - 1, top, generator.randint(0, top)]) for _ in range(40)]
        for _ in range(2)
    )
    for operation, expected in [
        (lanes.maximum, max),
        (lanes.minimum, min),
        (lanes.excess, lambda one, other: max(one - other, 0)),
        (lanes.at_least, lambda one, other: top * (one >= other)),
    ]:
        packed = operation(lanes.pack(first), lanes.pack(second))
        assert list(lanes.unpack(packed)) == list(map(expected, first, second))
    assert lanes.fill(top) == lanes.pack([top] * 40)
