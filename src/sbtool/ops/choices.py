"""Checking values from a caller of the library, which the command line's types would have checked."""

from collections.abc import Collection, Sequence

from sbtool.core.errors import UsageError


def require_choice(what: str, given: str | None, choices: Collection[str]) -> None:
    """Refuse a word that is not among the choices. None passes."""
    if given is not None and given not in choices:
        raise UsageError(f"{what} must be one of {', '.join(choices)}, not {given!r}")


def require_integers(what: str, given: Sequence[int] | None, form: str) -> None:
    """Refuse anything but a whole number for each name in `form`, such as `X,Z`. None passes."""
    types = list(map(type, given)) if isinstance(given, Sequence) else []
    if given is not None and types != [int] * len(form.split(",")):
        raise UsageError(f"{what} must be whole numbers as {form}, not {given!r}")
