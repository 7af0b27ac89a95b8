"""The keys of a lazy map, listed a little at a time: for a large world that means reading much of it."""

from __future__ import annotations

import re
import time
from collections.abc import Iterator

from sbtool.documents.nodes import ABSENT, LazyMap

_NUMBER = re.compile(r"((?<!\w)-?[0-9]{1,18}(?!\w))")


class LazyKeys:
    def __init__(self, lazy_map: LazyMap, earlier: LazyKeys | None = None) -> None:
        """`earlier` is for another state of the tree. An edit touches few keys, so its listing is kept."""
        self._map = lazy_map
        self.keys: list[str] = []
        self._known: set[str] = set()
        self._rest: Iterator[str] | None = (key for key, _ in lazy_map.items())
        if earlier and earlier._map.find is lazy_map.find:
            self._rest = earlier._rest
            touched = {*earlier._map.changes, *lazy_map.changes}
            for key in [*earlier.keys, *touched]:
                if key not in touched or lazy_map.get(key) is not ABSENT:
                    self._add(key)

    @property
    def is_complete(self) -> bool:
        return self._rest is None

    def list_more(self, seconds: float) -> None:
        """List keys for a while. Those so far keep their places, until all are there and are sorted."""
        deadline = time.monotonic() + seconds
        # After damage there is no more to come.
        rest, self._rest = self._rest, None
        for key in rest or ():
            if self._map.changes.get(key) is not ABSENT:
                self._add(key)
            if time.monotonic() > deadline:
                self._rest = rest
                return
        self.keys.sort(key=_natural)

    def include(self, key: str) -> None:
        """List one key ahead of its turn."""
        if not self.is_complete and self._map.get(key) is not ABSENT:
            self._add(key)

    def _add(self, key: str) -> None:
        if key not in self._known:
            self._known.add(key)
            self.keys.append(key)


def _natural(key: str) -> list[str | int]:
    """Sorts -2,9 before -2,10 and 1,0."""
    return [int(piece) if place % 2 else piece.casefold() for place, piece in enumerate(_NUMBER.split(key))]
