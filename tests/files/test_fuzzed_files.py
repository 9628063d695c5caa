"""Damaged files give a problem or an InputError, and never another exception."""

import random

import pytest
from reading import FORMS, general, shop, single

from mpsched import InputError

SAMPLES = [path.read_bytes() for path in sorted(FORMS.glob("*-*"))]
PIECES = [
    *(bytes([byte]) for byte in b",;\t |\n\r\"'#:-.019eE[]\x00\xff\xc3"),
    *b"job r p d M1 machine Total min 1e999 2027-03-15 03/04/27 8:00 1,000 \xc2\xb2".split(),
    b"\ninstance a\n",
    b"\n3 2\n",
    b"\n0\n",
]
OPTIONS = {
    general: [{}, {}, {}, {"machines": 2}, {"now": "2027-03-15 06:00", "unit": "h"}],
    single: [{}, {}, {"columns": "job,r,p,d"}, {"columns": "p,-,r", "unit": "h"}, {"instance": 1}],
    shop: [{}, {}, {"rows": "jobs"}, {"rows": "machines"}, {"instance": 1}],
}


def damaged(rng):
    if rng.random() < 0.2:
        return b"".join(rng.choices(PIECES, k=rng.randrange(15)))
    data = rng.choice(SAMPLES)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 1, 1, 3, 20, 500])
        data = (
            data[:start]
            + rng.choice([b"", data[start:end] * 2, *rng.sample(PIECES, 3)])
            + data[end:]
        )
    return data


@pytest.mark.parametrize("read", [single, shop, general])
def test_only_results_or_clear_errors(read):
    rng = random.Random(0)
    accepted = 0
    for _ in range(500):
        try:
            accepted += read(damaged(rng), **rng.choice(OPTIONS[read])).jobs > 0
        except InputError as error:
            assert str(error).startswith("in.csv") and str(error).isprintable()
    assert accepted > 10
