import pytest

from tests.samples import bedrock


@pytest.fixture
def world(tmp_path):
    return bedrock.write_world(tmp_path / "saves" / "island")


@pytest.fixture
def scattered(tmp_path):
    """The same world, in several tables of a few blocks."""
    return bedrock.write_world(tmp_path / "saves" / "island", block_size=1, table_size=300)
