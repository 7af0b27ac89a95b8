"""Choosing what `nbt dump` prints for a file, a chunk or a whole region."""

from __future__ import annotations

from collections.abc import Iterator

from sbtool.commands.nbt._tree import Tree
from sbtool.core.errors import UsageError
from sbtool.core.pathtext import format_path
from sbtool.core.values import Value
from sbtool.documents.paths.parsing import parse_path
from sbtool.documents.paths.selecting import select
from sbtool.games.minecraft.documents import views
from sbtool.games.minecraft.documents.opening import MinecraftDocument
from sbtool.games.minecraft.documents.region_file import LoadedChunk, RegionDocument
from sbtool.games.minecraft.formats.file import NbtFile
from sbtool.output import streams
from sbtool.output.progress import tracked


class View:
    def __init__(self, style: str, path: str | None, depth: int | None, full: bool, color: bool) -> None:
        self._style = style
        self._nodes = None if path is None else parse_path(path)
        self._depth = depth
        self._tree = Tree(depth, full, color)

    def render(self, document: MinecraftDocument, position: tuple[int, int] | None) -> Iterator[bytes]:
        if not isinstance(document, RegionDocument):
            if position is not None:
                raise UsageError(f"{document.name}: is not a region, so it has no --chunk")
            if self._style == "raw":
                return iter([document.payload()])
            file = document.file
            if self._style == "typed" and self._nodes is None and file.packing.original:
                file = file._replace(packing=file.packing.with_level(document.payload()))
            return self._file(file, document.name)
        if position is None:
            return self._region(document)
        chunk = document.chunk_at(*position)
        return iter([chunk.payload()]) if self._style == "raw" else self._file(chunk, document.name)

    def _file(self, file: NbtFile, name: str) -> Iterator[bytes]:
        if self._nodes is not None:
            for steps, value, _ in select(file.value, self._nodes, name):
                yield from self._value(format_path(steps), value)
        elif self._style == "typed":
            from sbtool.games.minecraft.formats.typed_file import file_to_typed
            from sbtool.games.minecraft.formats.typed_json import iter_typed_text

            yield from iter_typed_text(file_to_typed(file))
        elif self._style == "json":
            yield from self._value("", file.value)
        else:
            for index, root in enumerate(file.roots):
                number = f"[{index}] " if len(file.roots) > 1 else ""
                yield from self._value(number + (root.name or "(root)"), root.value)

    def _value(self, label: str, value: Value) -> Iterator[bytes]:
        if self._style == "tree":
            return self._tree.render(label, value)
        return views.value_text(views.cut_off(value, self._depth), self._style)

    def _region(self, document: RegionDocument) -> Iterator[bytes]:
        chunks = document.iter_chunks()
        if not streams.is_terminal():
            chunks = tracked(chunks, "Reading", "chunks", len(document.region.locations))
        if self._style == "raw":
            return (chunk.payload for chunk in chunks)
        if self._style == "typed" and self._nodes is None:
            return views.typed_region_text(document, chunks)
        if self._style == "tree":
            return self._region_tree(document, chunks)
        records = (
            {**document.place(slot), "value": views.cut_off(match.value, self._depth)}
            for slot, match in views.select_in_chunks(document, chunks, self._nodes)
        )
        return views.records_text(records, self._style, lambda: self._why_cut() or document.why_incomplete())

    def _why_cut(self) -> str | None:
        if self._nodes:
            return "it has only what a path selects"
        return None if self._depth is None else "it stops at a depth"

    def _region_tree(self, document: RegionDocument, chunks: Iterator[LoadedChunk]) -> Iterator[bytes]:
        for slot, (steps, value, _) in views.select_in_chunks(document, chunks, self._nodes):
            label = document.region.grid.label(slot)
            yield from self._tree.render(f"{label} {format_path(steps)}" if steps else label, value)
