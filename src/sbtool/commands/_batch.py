"""Going on past bad input, and still exiting with its code."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Self, TypeVar

import click

from sbtool.core.errors import EXIT_IO, NotFoundError, SbtoolError
from sbtool.documents.base import Document
from sbtool.output import streams

D = TypeVar("D", bound=Document)


class Batch:
    """Collects the failures of a command's items. Leaving its `with` block exits with the gravest."""

    def __init__(self) -> None:
        self.exit_code = 0

    def fail(self, error: SbtoolError | OSError) -> None:
        streams.report(error)
        self.exit_code = max(self.exit_code, error.exit_code if isinstance(error, SbtoolError) else EXIT_IO)

    def take_problems(self, document: Document) -> None:
        """Report what `document` passed over while it was read."""
        for warning in document.warnings:
            streams.warn(warning)
        for error in document.skipped:
            self.fail(error)

    @contextmanager
    def item(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise
        except (SbtoolError, OSError) as error:
            self.fail(error)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is None and self.exit_code:
            raise click.exceptions.Exit(self.exit_code)


@contextmanager
def reading(opening: AbstractContextManager[D]) -> Iterator[D]:
    """Open one document, and afterwards report what it passed over."""
    with Batch() as batch, opening as document:
        try:
            yield document
        except NotFoundError as miss:
            # What was looked for may be in a damaged part, which is then the graver news.
            batch.fail(miss)
        batch.take_problems(document)


def require_match(document: Document, count: int, noun: str, *filters: object) -> None:
    """A listing that any filter has left empty is the answer no."""
    if not count and any(filters):
        raise NotFoundError(f"{document.name}: no {noun} matches")
