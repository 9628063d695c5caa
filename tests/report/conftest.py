import pytest


@pytest.fixture
def vectors(backend, monkeypatch):
    """Makes the checker use the backend's columns, however small the schedule."""
    monkeypatch.setattr("mpsched.model.column_math.NUMPY_ROWS", 0 if backend == "numpy" else 10**9)
