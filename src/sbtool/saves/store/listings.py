"""The entries of snapshots, kept as objects, so that what is the same as last time takes no space.

Snapshots thus share listings, and without its listing a snapshot is lost whole. So each is kept twice.
"""

from __future__ import annotations

import io
import json
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from sbtool.core import limits
from sbtool.core.errors import FormatError
from sbtool.core.json.fields import expect, expect_int
from sbtool.core.values import Value
from sbtool.saves.store.new_objects import NewObjects
from sbtool.saves.store.objects import Objects, UnsoundError, joined

FOLDERS = ("listings", "spare-listings")

_SHA256 = re.compile(r"[0-9a-f]{64}")
# Far more than the longest path and link take.
_LONGEST_LINE = 1 << 20


def listing_text(lines: bytes) -> bytes:
    return b"[\n%s]\n" % lines


def items_in(text: bytes) -> Iterator[Value]:
    """Parse a listing by lines, so that it cannot unfold into millions of values. Raises ValueError."""
    lines = io.BytesIO(text)
    if lines.readline(2) != b"[\n":
        raise ValueError("its listing is no array")
    while (line := lines.readline(_LONGEST_LINE)) != b"]\n":
        yield json.loads(line.decode().removesuffix(",\n"))
    if lines.read(1):
        raise ValueError("its listing goes on past its end")


class Listing(NamedTuple):
    sha256: str
    size: int

    @classmethod
    def named_in(cls, facts: dict[str, Value]) -> Listing | None:
        """The listing that a manifest names, or None if it has its entries in itself."""
        if "listing" not in facts:
            return None
        if not _SHA256.fullmatch(expect(facts["listing"], str)):
            raise ValueError("its listing has no hash")
        return cls(facts["listing"], expect_int(facts["listing_size"], 0, 1 << 62))

    def to_facts(self) -> dict[str, Value]:
        return {"listing": self.sha256, "listing_size": self.size}


class Listings:
    def __init__(self, store: Path, before_commit: Callable[[], object]) -> None:
        self.copies = [Objects(store / name) for name in FOLDERS]
        self._before_commit = before_commit

    def add(self, text: bytes, earlier: Listing | None = None) -> Listing:
        """See to it that both copies are there and sound."""
        for objects in self.copies:
            with NewObjects(objects, False, self._before_commit) as new:
                staged = new.copy([text], earlier.sha256 if earlier else "")
                new.keep(staged)
                new.commit()
        return Listing(staged.sha256, staged.size)

    def read(self, listing: Listing, manifest: str) -> bytes:
        if listing.size > limits.max_inflate():
            raise limits.too_large(manifest, None)
        for objects in self.copies:
            try:
                return joined(objects.chunks(*listing))
            except UnsoundError as error:
                problem = f"both copies of its listing are lost; {error.where} {error.problem}"
        raise FormatError(manifest, None, problem, "to give that snapshot up, move the file out of the store")

    def faults_in(self, listing: Listing) -> Iterator[UnsoundError]:
        for objects in self.copies:
            try:
                for _ in objects.chunks(*listing):
                    pass
            except UnsoundError as error:
                yield error
