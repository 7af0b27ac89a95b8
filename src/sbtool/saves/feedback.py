"""How long work in this package tells its caller what is going on."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

#: Takes the number of bytes just done.
Advance = Callable[[int], object]


def ignore(_: object) -> None:
    pass


class Feedback(NamedTuple):
    say: Callable[[str], object] = ignore
    warn: Callable[[str], object] = ignore
    #: Takes a label and the total in bytes.
    progress: Callable[[str, int], AbstractContextManager[Advance]] = lambda label, total: nullcontext(ignore)


SILENT = Feedback()
