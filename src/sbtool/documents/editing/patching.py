"""JSON Patch on any tree, keeping the stored types."""

from __future__ import annotations

from sbtool.core.files.source import Source
from sbtool.core.json.patch import PatchError, PatchMiss, Tokens, apply_operations, list_index
from sbtool.core.json.read import parse_json, read_json
from sbtool.core.json.write import iter_json
from sbtool.core.pathtext import format_path
from sbtool.core.values import PackedArray, Value
from sbtool.documents import nodes
from sbtool.documents.editing.editor import Editor
from sbtool.documents.nodes import ABSENT, LazyMap, Steps
from sbtool.documents.paths.misses import explain_miss
from sbtool.documents.paths.selecting import Match


def apply_patch_file(editor: Editor, patch: Source, retype: bool = False) -> None:
    operations = read_json(patch)
    try:
        apply_operations(_Target(editor, retype), operations)
    except PatchError as error:
        raise type(error)(f"{patch.name}: {error}", error.hint) from None


class _Target:
    def __init__(self, editor: Editor, retype: bool) -> None:
        self._editor = editor
        self._retype = retype
        self._coercers = editor.coercers(retype)

    def get(self, path: Tokens) -> Value:
        value = self._find(path).value
        if nodes.has_lazy_members(value):
            raise PatchError("a whole collection of parts cannot be tested, moved or copied")
        return value

    def plain(self, value: Value) -> Value:
        return parse_json(b"".join(iter_json(nodes.streamed(value, self._editor.tree.types))).decode(), "")

    def add(self, path: Tokens, value: Value, is_own: bool) -> None:
        if not path:
            self.replace(path, value)
            return
        editor = self._editor
        steps, parent, _ = self._find(path[:-1])
        if (items := nodes.items_of(parent)) is not None:
            index = list_index(path[-1], len(items), may_append=True)
            with editor.refusing(steps):
                coercer, model = self._coercers.at(steps), [] if self._retype else parent
                if not (is_own or self._retype):
                    # As for the end of the list, since it replaces nothing.
                    value = editor.stored_form((*steps, len(items)), value)
                item = value if is_own else coercer.coerce_item(value, model, steps)
                longer = nodes.with_items(parent, [*items[:index], item, *items[index:]])
            editor.put({steps: longer})
        elif not isinstance(parent, dict | LazyMap):
            raise PatchMiss(f"{format_path(steps)} has no keys")
        elif is_own:
            editor.put({(*steps, path[-1]): value})
        else:
            self._put_coerced((*steps, path[-1]), value, nodes.loaded(nodes.child_of(parent, path[-1])))

    def replace(self, path: Tokens, value: Value) -> None:
        steps, old, _ = self._find(path)
        self._put_coerced(steps, value, old)

    def remove(self, path: Tokens) -> None:
        self._editor.remove([self._find(path).steps])

    def _put_coerced(self, steps: Steps, value: Value, old: Value) -> None:
        with self._editor.refusing(steps):
            coerced = self._editor.coerced(self._coercers, steps, value, old)
        self._editor.put({steps: coerced})

    def _find(self, path: Tokens) -> Match:
        match = Match((), self._editor.root)
        for token in path:
            is_list = isinstance(match.value, list | PackedArray)
            step = list_index(token, len(match.value)) if is_list else token
            child = nodes.child_of(match.value, step)
            if child is ABSENT:
                miss = explain_miss(match.steps, match.value, [step], self._editor.name)
                raise PatchMiss(str(miss), miss.hint)
            match = Match((*match.steps, step), nodes.loaded(child))
        return match
