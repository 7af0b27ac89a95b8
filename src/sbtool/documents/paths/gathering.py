"""One path in many files."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sbtool.core.errors import NotFoundError, SbtoolError
from sbtool.core.json.read import parse_json
from sbtool.core.json.write import iter_json
from sbtool.core.pathtext import format_path
from sbtool.core.values import Value
from sbtool.documents.base import Document
from sbtool.documents.detect import UnknownFormatError, open_document
from sbtool.documents.nodes import streamed
from sbtool.documents.paths.parsing import Node
from sbtool.documents.paths.selecting import select
from sbtool.documents.walk import Target, map_targets


class Gathered(NamedTuple):
    """The result for one file."""

    rows: list[dict[str, Value]]
    problems: list[SbtoolError | OSError]
    miss: NotFoundError | None = None


def gather(nodes: Sequence[Node], targets: list[Target], jobs: int | None) -> Iterator[Gathered]:
    return map_targets(functools.partial(_gather_from, nodes), targets, jobs)


def _gather_from(nodes: Sequence[Node], target: Target) -> Gathered:
    try:
        with open_document(target.path) as document:
            return Gathered(_rows(document, nodes), list(document.skipped))
    except NotFoundError as miss:
        return Gathered([], [], miss)
    except (SbtoolError, OSError) as error:
        return Gathered([], [error] if target.named or not isinstance(error, UnknownFormatError) else [])


def _rows(document: Document, nodes: Sequence[Node]) -> list[dict[str, Value]]:
    tree = document.value_tree()

    def plain(value: Value) -> Value:
        """A value as `get` prints it, with nothing lazy left that needs the open file."""
        return parse_json(b"".join(iter_json(streamed(value, tree.types))).decode(), document.name)

    return [
        {"file": document.name, "path": format_path(match.steps), "value": plain(match.value)}
        for match in select(tree.root, nodes, document.name)
    ]
