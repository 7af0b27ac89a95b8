"""Edits as values, which can be sent to another process and made in many files."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sbtool.core.files.source import Source
from sbtool.core.values import Value
from sbtool.documents.editing.editor import Editor

#: Raises NotFoundError for a file that does not have what is to be changed.
Request = Callable[[Editor], None]


class Edit(NamedTuple):
    request: Request
    #: The command, and its words for a snapshot's note.
    action: str
    note: str
    #: It would fit any file, as a new key does, so files of several kinds are taken for a mistake.
    needs_one_kind: bool = False


class Setting(NamedTuple):
    pairs: Sequence[tuple[str, Value]]
    create: bool = False
    append: bool = False
    retype: bool = False
    #: The content and the name of a JSON Patch, which comes first.
    patch: tuple[bytes, str] | None = None

    def apply(self, editor: Editor) -> None:
        if self.patch is not None:
            from sbtool.documents.editing.patching import apply_patch_file

            apply_patch_file(editor, Source.from_bytes(*self.patch), self.retype)
        for path, value in self.pairs:
            (editor.append if self.append else editor.set)(path, value, self.create, self.retype)


class Deleting(NamedTuple):
    paths: Sequence[str]

    def apply(self, editor: Editor) -> None:
        editor.delete(self.paths)
