"""The changes of `mods clean`, grouped by cause."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from sbtool.core.escape import printable
from sbtool.core.wording import first_few, join_present
from sbtool.output.grouping import Group, pattern_of

if TYPE_CHECKING:
    from sbtool.output.listing import Row

_NAMES_SHOWN = 5
_NAME = "\0"


def grouped_changes(rows: Sequence[Row]) -> Iterator[str]:
    """Yield a group for the changes whose summaries differ only in a name or in numbers."""
    groups: dict[object, Group[Row]] = defaultdict(Group)
    names: dict[object, dict[str, None]] = defaultdict(dict)
    for row in rows:
        name = row.get("name")
        # The last place, since a thing may be called as its kind is.
        before, found, after = f"{row['summary']} ".rpartition(f" {name} ")
        text = f"{before} {_NAME} {after}".rstrip() if name and found else row["summary"]
        key: object = row["change"], pattern_of(text)
        groups[key].add(row, row["file"], text)
        names[key][name or ""] = None
    for key, group in groups.items():
        summary = group.shared_text.replace(_NAME, first_few(list(names[key]), _NAMES_SHOWN))
        examples = [printable(join_present(": ", row["file"], row["path"])) for row in group.examples]
        yield from group.lines(printable(f"{group.examples[0]['change']}: {summary}"), "change", examples)
