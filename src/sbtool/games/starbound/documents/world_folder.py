"""Asking every world in a folder the same question, on all cores."""

from __future__ import annotations

import functools
import itertools
import os
import pickle
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from sbtool.core.errors import FormatError, SbtoolError
from sbtool.core.files.source import Source
from sbtool.core.parallel import parallel_map
from sbtool.core.values import Value
from sbtool.documents.walk import find_targets
from sbtool.games.starbound.documents.opening import open_world
from sbtool.games.starbound.formats.btree.header import MAGICS, read_header
from sbtool.games.starbound.formats.world.metadata import world_facts
from sbtool.games.starbound.formats.world.reader import World, is_world

Row = dict[str, Value]
#: Must be picklable.
Question = Callable[[World], Iterable[Row]]
OnFailure = Callable[[SbtoolError | OSError], object]

_SUFFIXES = (".world", ".shipworld", ".tempworld")
_ROWS_AT_ONCE = 1000


class _Answer(NamedTuple):
    #: The file of its rows, since a world can give millions.
    spool: str
    batches: int
    failure: SbtoolError | OSError | None


def find_worlds(folder: str) -> list[str]:
    """The worlds and ships at any depth, told by content. One that is only named so is to be reported."""
    return [path for path, named in find_targets([folder]) if named or _is_world(path)]


def ask_worlds(paths: Sequence[str], question: Question, jobs: int | None, fail: OnFailure) -> Iterator[Row]:
    """The rows of each world in turn, each with its `file` and the name of its `world`."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for spool, batches, failure in parallel_map(functools.partial(_ask, question, folder), paths, jobs):
            with open(spool, "rb") as file:
                for _ in range(batches):
                    yield from pickle.load(file)
            os.remove(spool)
            if failure:
                fail(failure)


def _ask(question: Question, folder: str, path: str) -> _Answer:
    handle, spool = tempfile.mkstemp(dir=folder)
    batches = 0
    with open(handle, "wb") as file:
        try:
            with open_world(path) as document:
                rows = iter(question(document.world))
                while batch := list(itertools.islice(rows, _ROWS_AT_ONCE)):
                    place = {"file": path, "world": _name_of(document.world)}
                    pickle.dump([place | row for row in batch], file)
                    batches += 1
        except (SbtoolError, OSError) as error:
            return _Answer(spool, batches, error)
    return _Answer(spool, batches, None)


def _name_of(world: World) -> Value:
    facts = world_facts(world.metadata.record.content)
    return facts["name"] or facts["dungeon"] or facts["kind"]


def _is_world(path: str) -> bool:
    if path.lower().endswith(_SUFFIXES):
        return True
    try:
        with Source.open(path) as source:
            return source.head(8).startswith(MAGICS) and is_world(read_header(source))
    except (FormatError, OSError):
        return False
