from functools import partial

import pytest

from mpsched.engine.threads import on_threads


@pytest.mark.once
@pytest.mark.parametrize("top", [1, 200, 4000, 5000, 2**20, 2**29, 2**45, 2**62])
@pytest.mark.parametrize("shape", ["even", "crowded", "far from 0"])
def test_it_is_a_stable_sort(top, shape, monkeypatch):
    np = pytest.importorskip("numpy")
    from mpsched.kernels import arrays, vectorized_sort

    generator = np.random.default_rng(top)
    keys, other = generator.integers(0, top, 20_000), generator.integers(0, 40_000, 20_000)
    if shape == "crowded":
        keys[10:] %= 1000
    if shape == "far from 0":
        keys += 10**15
    expected = keys.argsort(kind="stable")
    assert (vectorized_sort.sorted_order(keys) == expected).all()

    monkeypatch.setattr(vectorized_sort, "SPLIT_FROM", 2000)
    monkeypatch.setattr(vectorized_sort, "BUCKET", 500)
    monkeypatch.setattr(arrays, "PIECE", 3000)
    for columns in ([], [other], [other, keys]):
        order, moved = vectorized_sort.sorted_with(keys, columns, partial(on_threads, 3))
        assert (order == expected).all() and len(moved) == len(columns)
        assert all((new == old[expected]).all() for new, old in zip(moved, columns))
