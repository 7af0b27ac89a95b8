"""One key of a repaired database, and how it came by its value."""

from __future__ import annotations

from typing import NamedTuple

from sbtool.core.wording import join_present
from sbtool.documents.repair_report import PartStatus, Status


class RepairedPair(NamedTuple):
    key: bytes
    #: None for what is lost.
    value: bytes | None
    outcome: PartStatus


def amended(outcome: PartStatus, status: Status, change: str) -> PartStatus:
    """The outcome of a value after a further change. A doubt about it stays one."""
    reason = f"from {outcome.reason}" if outcome.status == "from_backup" else outcome.reason
    is_doubtful = outcome.status in ("uncertain", "lost")
    return PartStatus("uncertain" if is_doubtful else status, join_present("; ", reason, change))
