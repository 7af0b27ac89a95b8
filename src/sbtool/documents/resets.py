"""What the summaries of two sound copies of a file tell of a save that was started anew."""

from __future__ import annotations

from sbtool.documents.base import Document

# A crash takes a few minutes back, and a save that young has nothing to lose.
_LEAST_SECONDS = 600


def why_started_anew(earlier: Document, later: Document, identified_by: str) -> str | None:
    """Say so if the fact `identified_by` has changed, or most of the time played is gone."""
    was, now = earlier.brief(), later.brief()
    if (
        None not in (was.get(identified_by), now.get(identified_by))
        and was[identified_by] != now[identified_by]
    ):
        return f"it has a new {identified_by}"
    old, new = was.get("played_seconds"), now.get("played_seconds")
    if isinstance(old, int | float) and isinstance(new, int | float) and 2 * new < old >= _LEAST_SECONDS:
        return f"its time played fell from {old / 3600:.1f} hours to {new / 3600:.1f}"
    return None
