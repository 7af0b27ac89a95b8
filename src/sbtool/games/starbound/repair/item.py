"""One key of a repaired database, and how it came by its value."""

from __future__ import annotations

from typing import NamedTuple

from sbtool.core.wording import join_present
from sbtool.documents.repair_report import Outcome, Status


class Item(NamedTuple):
    key: bytes
    #: None for what is lost.
    value: bytes | None
    outcome: Outcome


def amended(outcome: Outcome, status: Status, change: str) -> Outcome:
    """The outcome of a value after a further change. A doubt about it stays one."""
    reason = f"from {outcome.reason}" if outcome.status == "from_backup" else outcome.reason
    is_doubtful = outcome.status in ("uncertain", "lost")
    return Outcome("uncertain" if is_doubtful else status, join_present("; ", reason, change))
