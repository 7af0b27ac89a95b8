from tests.saves.conftest import no_waiting, pristine_storage, saves

__all__ = ["no_waiting", "pristine_storage", "saves"]
