import pytest


@pytest.fixture(params=["big", "little"])
def endian(request):
    return request.param


@pytest.fixture
def tape(tmp_path):
    """Where a test puts its SEG-Y file."""
    return tmp_path / "in.sgy"
