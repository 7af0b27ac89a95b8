from tests.saves.conftest import no_real_installs, no_waiting, pristine_storage, saves

__all__ = ["no_real_installs", "no_waiting", "pristine_storage", "saves"]
