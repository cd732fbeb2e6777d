import pytest

from proofs.decoding.compiler import compile_all


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """Tests of time limits and signals are about the compiled search, however the cache was left."""
    compile_all()
