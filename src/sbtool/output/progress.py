"""A progress bar on standard error, for work that takes long enough to need one."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from sbtool.output.terminal import is_terminal, takes_ansi

_DELAY_SECONDS = 0.5


@contextmanager
def progress(label: str, total: int | None, unit: str = "B") -> Iterator[Callable[[int], object]]:
    """Give a function to call with each amount done. Without a terminal it does nothing."""
    if not is_terminal(sys.stderr) or _is_on("TQDM_DISABLE"):
        yield lambda amount: None
        return
    with _import_tqdm()(
        desc=label,
        total=total,
        unit=unit,
        unit_scale=unit == "B",
        delay=_DELAY_SECONDS,
        leave=False,
        ascii=_is_on("TQDM_ASCII") or None,
    ) as bar:
        yield bar.update


def clear_progress() -> None:
    """Make room for a line of output where a bar may be."""
    if takes_ansi(sys.stderr):
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def _import_tqdm() -> Any:
    """Import tqdm without its TQDM_ variables, which it would take as arguments, unchecked."""
    settings = {name: os.environ.pop(name) for name in list(os.environ) if name.upper().startswith("TQDM_")}
    try:
        from tqdm import tqdm
    finally:
        os.environ.update(settings)
    return tqdm


def _is_on(variable: str) -> bool:
    return os.environ.get(variable, "").lower() not in ("", "0", "false", "no")
