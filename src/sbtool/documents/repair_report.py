"""What a repair is given, and what it did with each part of a file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from sbtool.core.files.safe_write import Destination, Written
from sbtool.core.files.source import Source
from sbtool.core.values import Value

if TYPE_CHECKING:
    from sbtool.core.files.folder_view import Folder

Status = Literal["recovered", "from_backup", "rebuilt", "uncertain", "lost"]
STATUSES: tuple[Status, ...] = ("recovered", "from_backup", "rebuilt", "uncertain", "lost")


class PartStatus(NamedTuple):
    status: Status
    reason: str | None = None


RECOVERED = PartStatus("recovered")


class RepairedPart(NamedTuple):
    #: `tiles`, `entities`, `metadata`, `chunk`...
    name: str
    #: The world's region, or the chunk's position, where there is one.
    position: tuple[int, int] | None = None
    #: In hex for a database, and a path for a value in a record.
    key: str | None = None


class LostRange(NamedTuple):
    """Keys among which some may be lost without a trace. None is the start or the end of all keys."""

    low: str | None
    high: str | None
    description: str


class RepairReport:
    """What a repair did with each part. `describe` turns the ids given to `add`, all one size, into parts."""

    def __init__(self, format_name: str, unit: str, describe: Callable[[bytes], RepairedPart]) -> None:
        self.format = format_name
        self.unit = unit
        self.counts: Counter[Status] = Counter()
        self.lost_ranges: list[LostRange] = []
        self.warnings: list[str] = []
        #: What was done, in words, where single values were mended and nothing had to be rescued.
        self.changes: list[str] = []
        #: A world without metadata is written all the same, but no game loads it.
        self.needs_metadata = False
        self._describe = describe
        # A large world has a million parts, so they are packed by status.
        self._ids: dict[PartStatus, bytearray] = {}
        self._id_size = 0

    def add(self, part_id: bytes, status: PartStatus) -> None:
        self._ids.setdefault(status, bytearray()).extend(part_id)
        self._id_size = len(part_id)
        self.counts[status.status] += 1

    @property
    def is_complete(self) -> bool:
        return not (self.counts["uncertain"] or self.counts["lost"] or self.lost_ranges)

    def groups(self) -> Iterator[tuple[PartStatus, Iterator[RepairedPart]]]:
        """The parts of each status, the worst last."""
        for status in sorted(self._ids, key=lambda status: STATUSES.index(status.status)):
            yield status, self._parts(self._ids[status])

    def to_json(self) -> dict[str, Value]:
        parts = (
            {"status": status, "part": name, "position": position, "key": key, "reason": reason}
            for (status, reason), group in self.groups()
            for name, position, key in group
        )
        return {
            "format": self.format,
            "complete": self.is_complete,
            "needs_metadata": self.needs_metadata,
            "counts": {status: self.counts[status] for status in STATUSES},
            "lost_ranges": [lost._asdict() for lost in self.lost_ranges],
            "warnings": self.warnings,
            "parts": parts,
        }

    def _parts(self, ids: bytearray) -> Iterator[RepairedPart]:
        size = self._id_size
        return (self._describe(bytes(ids[start : start + size])) for start in range(0, len(ids), size))


class RepairJob(NamedTuple):
    source: Source
    destination: Destination
    #: Earlier copies, the newest first, to fill in what is gone.
    backups: list[Source]
    #: Another file of the kind, for a part without which none loads.
    donor: Source | None
    #: Is given each number of parts done.
    advance: Callable[[int], object]


class NamedFolder(NamedTuple):
    #: What a report calls it.
    name: str
    folder: Folder


class FolderRepairJob(NamedTuple):
    """A `RepairJob` for a folder that is one thing to its game."""

    folder: Path
    destination: Destination
    #: Earlier copies, the newest first: folders, or archives of one.
    backups: Sequence[Source | NamedFolder]
    advance: Callable[[int], object]
    #: Whether only its joint folder is wanted, since its other files are repaired one by one.
    is_joint_only: bool = False


Repaired = tuple[Written, RepairReport]
