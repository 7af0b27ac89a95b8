"""Working through one large world on all cores.

This process walks the tree, so that its damage is met as ever, and workers get the stored values in slices.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

from sbtool.core.files.source import Source
from sbtool.core.parallel import parallel_batches
from sbtool.games.starbound.formats.btree.header import Header, TreeRoot
from sbtool.games.starbound.formats.btree.reader import BTree, Pair
from sbtool.games.starbound.formats.world.reader import World

R = TypeVar("R")
#: Is called once in each process, and gives the function that works on a slice. It must be picklable.
Start = Callable[[World], Callable[[Iterable[Pair]], Iterable[R]]]
# Plain tuples cross to another process several times as fast as pairs.
_Slice = list[tuple[bytes, bytes, int]]

# The work that even an empty region makes, in stored bytes.
_WEIGHT_OF_A_PAIR = 256


class Slicing(NamedTuple):
    """How large slices are. One should take several milliseconds, and give a few megabytes at most."""

    stored_bytes: int = 1 << 16
    most_pairs: int = 512
    #: How many slices repay starting workers.
    least: int = 16


USUAL = Slicing()
#: For work that gives many times what is stored. It is faster while that fits in the processor's cache.
EXPANDING = Slicing(stored_bytes=24 << 10, least=32)
#: For work that does little more than inflate each value.
LIGHT = Slicing(stored_bytes=1 << 17, least=20)


def map_slices(
    world: World,
    start: Start[R],
    pairs: Iterable[Pair],
    jobs: int | None,
    slicing: Slicing = USUAL,
    keep_together: Callable[[bytes, bytes], bool] | None = None,
) -> Iterator[R]:
    """The results of each slice of `pairs` in turn. `keep_together` is asked about two keys in a row."""
    tree = world.tree
    here = _Work(lambda: world, start)
    reopen = None if jobs == 1 or type(tree) is not BTree else tree.source.reopener()
    slices = _slices(pairs, slicing, keep_together)
    if reopen is None:
        return parallel_batches(here, slices, 1, slicing.least)
    elsewhere = _Work(functools.partial(_reopened, reopen, tree.header, tree.root), start)
    return parallel_batches(elsewhere, slices, jobs, slicing.least, here)


class _Work(Generic[R]):
    def __init__(self, open_world: Callable[[], World], start: Start[R]) -> None:
        self._open_world = open_world
        self._start = start
        self._function: Callable[[Iterable[Pair]], Iterable[R]] | None = None

    def __call__(self, pairs: _Slice) -> Iterable[R]:
        self._function = self._function or self._start(self._open_world())
        return self._function(map(Pair._make, pairs))


def _reopened(reopen: Callable[[], Source], header: Header, root: TreeRoot) -> World:
    return World(BTree(reopen(), header, root))


def _slices(
    pairs: Iterable[Pair], slicing: Slicing, keep_together: Callable[[bytes, bytes], bool] | None
) -> Iterator[_Slice]:
    taken: _Slice = []
    bytes_left, most = slicing.stored_bytes, slicing.most_pairs
    try:
        for key, value, offset in pairs:
            if (bytes_left <= 0 or len(taken) >= most) and not (
                keep_together and keep_together(taken[-1][0], key)
            ):
                yield taken
                taken, bytes_left = [], slicing.stored_bytes
            taken.append((key, value, offset))
            bytes_left -= len(value) + _WEIGHT_OF_A_PAIR
    except Exception:
        # What comes before the damage is still worth seeing.
        if taken:
            yield taken
        raise
    if taken:
        yield taken
