"""JSON laid out for editing: indented, but with each small thing on one line."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from sbtool.core.json.write import dumps, iter_dumps
from sbtool.core.values import Value


def iter_laid_out(value: Value, fits_a_line: Callable[[Value], bool]) -> Iterator[bytes]:
    """A document in pieces. An iterator becomes an array that is written as it is produced."""

    def laid_out(node: Value, newline: bytes) -> Value:
        if not fits_a_line(node):
            return pieces(node, newline)
        return dumps(node) if isinstance(node, str | int) else iter_dumps(node)

    def pieces(container: Value, newline: bytes) -> Iterator[Value]:
        is_object = isinstance(container, dict)
        opening, closing = (b"{", b"}") if is_object else (b"[", b"]")
        inner = newline + b"  "
        lead = opening
        for key, member in container.items() if is_object else enumerate(container):
            yield lead + inner + (dumps(key) + b": " if is_object else b"")
            yield laid_out(member, inner)
            lead = b","
        yield opening + closing if lead == opening else newline + closing

    return _flattened(iter([laid_out(value, b"\n"), b"\n"]))


def _flattened(pieces: Iterator[Value]) -> Iterator[bytes]:
    """Bytes, and the bytes of nested iterators. `yield from` would pass each up through every level."""
    stack = [pieces]
    while stack:
        for piece in stack[-1]:
            if not isinstance(piece, bytes):
                stack.append(piece)
                break
            yield piece
        else:
            stack.pop()
