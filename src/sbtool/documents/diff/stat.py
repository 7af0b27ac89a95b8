"""The differences of each file, counted."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator

from sbtool.core.pathtext import format_path
from sbtool.documents.diff.files import Row

_KINDS = ("added", "removed", "changed")


def count_by_file(rows: Iterable[Row], name: str) -> Iterator[Row]:
    """One row for each file. `name` is for the rows that name none."""
    for file, changes in itertools.groupby(rows, lambda row: row.get("file", name)):
        first = next(changes)
        counts = Counter(row["change"] for row in itertools.chain([first], changes))
        if counts.total() == 1 and first["path"] == format_path([]):
            kind = first["change"]
            summary = first["summary"] if kind == "changed" else f"{kind} as a whole"
        else:
            kind = "changed"
            summary = ", ".join(f"{counts[each]:,} {each}" for each in _KINDS if counts[each])
        yield {"file": file, "change": kind, **{each: counts[each] for each in _KINDS}, "summary": summary}
