"""One value of a file as text for a person's editor, and back."""

import shutil
from pathlib import Path

from sbtool.core.errors import UsageError
from sbtool.core.files.safe_write import Destination, write_file
from sbtool.core.files.source import PathName, Source
from sbtool.core.json.fields import read_from
from sbtool.core.json.read import read_json
from sbtool.core.pathtext import format_path
from sbtool.documents.editing.editor import Editor
from sbtool.documents.nodes import has_lazy_members, members_of
from sbtool.documents.paths.parsing import parse_path
from sbtool.documents.paths.selecting import select


class TextEdit:
    def __init__(self, editor: Editor, path: str | None) -> None:
        self._editor = editor
        nodes = editor.tree.default_path if path is None else parse_path(path)
        matches = select(editor.root, nodes, editor.name)
        if len(matches) > 1:
            raise UsageError(
                f"{editor.name}: the path selects {len(matches)} values, and only one can be edited"
            )
        self._steps, self._old, _ = matches[0]
        if has_lazy_members(self._old):
            raise UsageError(
                f"{editor.name}: is edited a part at a time", f"name one, such as {self._example()}"
            )
        # Whatever is read-only should say so before anyone has typed a word.
        editor.put({self._steps: self._old})
        self._root = editor.root
        self._text = editor.tree.types.to_text(self._old)

    def new_draft(self, resumed: PathName | None = None) -> Path:
        """A file in a folder of its own, with the value's text or with that of an earlier draft."""
        import tempfile

        text = self._text
        if resumed is not None:
            with Source.open(resumed) as source:
                text = source.read_all()
        return write_file(Destination(Path(tempfile.mkdtemp(prefix="sbtool-edit-"), "value.json")), text).path

    def holds_work(self, draft: Path) -> bool:
        return draft.is_file() and draft.read_bytes() != self._text

    def accept(self, draft: Path) -> None:
        """Take the edited text into the editor. Raises FormatError, naming `draft`, for a mistake in it."""
        # An attempt that was refused may have been settled, which can move the value to another place.
        self._editor.root = self._root
        self._editor.notes.clear()
        types = self._editor.tree.types
        with Source.open(draft) as text, read_from(text.name):
            value = types.from_text(read_json(text))
            if not types.text_is_typed:
                value = self._editor.coerced(self._editor.coercers(), self._steps, value, self._old)
        self._editor.put({self._steps: value})

    def _example(self) -> str:
        steps, node = self._steps, self._old
        while has_lazy_members(node) and (first := next(iter(members_of(node) or ()), None)):
            steps, node = (*steps, first[0]), first[1]
        return format_path(steps)


def discard_draft(draft: Path) -> None:
    """Remove a draft and its folder, with whatever the person's editor left there."""
    shutil.rmtree(draft.parent, ignore_errors=True)
