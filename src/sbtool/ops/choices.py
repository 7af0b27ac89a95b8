"""Checking the words that a caller of the library chooses from a fixed set."""

from collections.abc import Collection

from sbtool.core.errors import UsageError


def require_choice(what: str, given: str | None, choices: Collection[str]) -> None:
    """Refuse a word that is not among the choices. None passes."""
    if given is not None and given not in choices:
        raise UsageError(f"{what} must be one of {', '.join(choices)}, not {given!r}")
