import pytest


@pytest.mark.parametrize("top", [1, 200, 5000, 2**20, 2**29, 2**45, 2**60])
@pytest.mark.parametrize("skewed", [False, True])
def test_it_is_a_stable_sort(top, skewed, monkeypatch):
    np = pytest.importorskip("numpy")
    from mpsched.kernels import vectorized_sort

    monkeypatch.setattr(vectorized_sort, "SPLIT_FROM", 1000)
    monkeypatch.setattr(vectorized_sort, "PIECE", 9000)
    keys = np.random.default_rng(top).integers(0, top, 50_000)
    if skewed:
        keys[10:] %= 1000
    in_order = np.empty_like(keys)
    assert (vectorized_sort.sorted_order(keys, in_order) == keys.argsort(kind="stable")).all()
    assert (in_order == np.sort(keys)).all()
