"""Every error that sbtool raises on purpose, each with its exit code."""

from __future__ import annotations

EXIT_NO = 1
EXIT_USAGE = 2
EXIT_FORMAT = 3
EXIT_IO = 4
EXIT_INTERRUPTED = 130
EXIT_BROKEN_PIPE = 141

_STEPS_SHOWN = 24


class SbtoolError(Exception):
    """A problem that can be told in one line, with a next step where there is one."""

    exit_code = EXIT_FORMAT

    def __init__(self, message: str, hint: str | None = None) -> None:
        super().__init__(message)
        self.hint = hint


class NotFoundError(SbtoolError):
    """The input is sound, but does not hold what was asked for."""

    exit_code = EXIT_NO


class UsageError(SbtoolError):
    """The request itself is wrong."""

    exit_code = EXIT_USAGE


class RefusedError(SbtoolError):
    """A read or write could not be done safely. Nothing was changed."""

    exit_code = EXIT_IO


class FormatError(SbtoolError):
    """Input is damaged or in another format.

    `where` is the file's name, followed by the place inside it when offsets count from there:
    `a.world: key 0100030004, inflated`.
    """

    def __init__(self, where: str, offset: int | None, problem: str, hint: str | None = None) -> None:
        at = "" if offset is None else f"offset {offset:#x}: "
        super().__init__(f"{where}: {at}{problem}", hint)
        self.where = where
        self.offset = offset
        self.problem = problem

    def __reduce__(self) -> tuple[object, ...]:
        # Errors cross process borders when work runs on all cores.
        return type(self), (self.where, self.offset, self.problem, self.hint)


class LimitError(FormatError):
    """Input goes past one of the limits in `sbtool.core.limits`."""


class EncodeError(SbtoolError):
    """A value cannot be stored in the format. Encoders fill `path` as the error passes up the tree."""

    def __init__(self, problem: str, hint: str | None = None) -> None:
        super().__init__(problem, hint)
        self.problem = problem
        self.path: list[str | int] = []

    def inside(self, *steps: str | int) -> EncodeError:
        self.path[:0] = steps
        return self

    def in_file(self, name: str) -> FormatError:
        """Blame the file that the value was read from."""
        return FormatError(name, None, str(self), self.hint)

    def __str__(self) -> str:
        from sbtool.core.pathtext import format_path

        more = "..." if len(self.path) > _STEPS_SHOWN else ""
        return f"{format_path(self.path[:_STEPS_SHOWN])}{more}: {self.problem}" if self.path else self.problem


def describe_error(error: Exception) -> str:
    """An error in one line. The system's are worded like ours, with the file first."""
    if not isinstance(error, OSError):
        return str(error)
    cause = error.strerror or str(error)
    return f"{error.filename}: {cause}" if error.filename is not None else cause
