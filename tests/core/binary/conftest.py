from tests.hostile.conftest import in_own_folder

__all__ = ["in_own_folder"]
