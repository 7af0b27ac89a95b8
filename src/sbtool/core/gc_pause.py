"""Keeping the garbage collector from walking trees again and again while they grow. They have no cycles."""

import atexit
import gc


class CollectorPause:
    """A `with` block in which the collector does not run."""

    def __enter__(self) -> None:
        self._was_enabled = gc.isenabled()
        if self._was_enabled:
            gc.disable()

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if self._was_enabled:
            gc.enable()


def collect_rarely() -> None:
    """Tune the collector for a process that runs one command: its modules are never walked, even at exit."""
    gc.freeze()
    gc.set_threshold(50_000, 3, 3)
    gc.enable()
    atexit.register(gc.freeze)
