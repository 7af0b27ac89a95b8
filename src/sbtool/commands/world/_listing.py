"""Listing from one world, of which each core takes a share."""

import functools
from collections.abc import Callable, Iterable, Iterator

from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.slices import Start
from sbtool.output.listing import Page, Pager, Row


def paged(start: Start[Row], pager: Pager) -> Start[Page]:
    """Making text of rows is most of the work, and so is left to the workers too."""
    return functools.partial(_start, start, pager)


def _start(start: Start[Row], pager: Pager, world: World) -> Callable[[Iterable[Pair]], Iterator[Page]]:
    rows_of = start(world)
    return lambda pairs: pager.pages(rows_of(pairs))
