"""A progress bar on standard error, for work that takes long enough to need one."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from sbtool.output.terminal import is_terminal, takes_ansi

T = TypeVar("T")

_DELAY_SECONDS = 0.5


@contextmanager
def progress(label: str, total: int | None, unit: str = "B") -> Iterator[Callable[[int], object]]:
    """Give a function to call with each amount done. Without a terminal it does nothing."""
    if not is_terminal(sys.stderr):
        yield lambda amount: None
        return
    from tqdm import tqdm

    with tqdm(
        desc=label, total=total, unit=unit, unit_scale=unit == "B", delay=_DELAY_SECONDS, leave=False
    ) as bar:
        yield bar.update


def tracked(items: Iterable[T], label: str, unit: str, total: int | None = None) -> Iterator[T]:
    with progress(label, total, f" {unit}") as advance:
        for item in items:
            yield item
            advance(1)


def clear_progress() -> None:
    """Make room for a line of output where a bar may be."""
    if takes_ansi(sys.stderr):
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)
