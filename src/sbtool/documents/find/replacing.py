"""Rewriting what `find` finds."""

from __future__ import annotations

import copy
from collections import defaultdict
from typing import NamedTuple

from sbtool.core.errors import EncodeError, NotFoundError
from sbtool.core.values import Value
from sbtool.documents.editing.coercion import Coercer
from sbtool.documents.editing.editor import Editor
from sbtool.documents.editing.literals import RawLiteral, parse_literal
from sbtool.documents.find.hits import Hit, iter_hits
from sbtool.documents.find.search import Query
from sbtool.documents.find.uuids import Uuid
from sbtool.documents.nodes import LazyMap, Steps, child_of, is_reachable, loaded


class Replacing(NamedTuple):
    query: Query
    replacement: str

    def apply(self, editor: Editor) -> None:
        self._replace(query=self.query.for_tree(editor.tree))._apply(editor)

    def _apply(self, editor: Editor) -> None:
        values: dict[Steps, Value] = {}
        maps_by_depth: defaultdict[int, set[Steps]] = defaultdict(set)
        is_found = False
        for hit in filter(None, iter_hits(editor.root, self.query, editor.damage.append)):
            is_found = True
            if hit.is_uuid:
                values |= self._new_uuid(editor, hit)
            elif not hit.is_key:
                values[hit.steps] = self._new_value(editor, hit)
            elif isinstance(hit.value, LazyMap):
                editor.notes.append(f"{editor.name}: {hit.steps[-1]} keeps its name; files are not renamed")
            else:
                maps_by_depth[len(hit.steps)].add(hit.steps[:-1])
        if not is_found:
            raise NotFoundError(f"{editor.name}: nothing matches")
        if values:
            editor.put(values)
        # The deepest first, since a new name changes the path of all that is below it.
        for _, places in sorted(maps_by_depth.items(), reverse=True):
            editor.put({steps: self._renamed(editor, steps) for steps in places})

    def _new_value(self, editor: Editor, hit: Hit) -> Value:
        if isinstance(hit.value, str):
            return self.query.needle.replace(hit.value, self.replacement)
        with editor.refusing(hit.steps):
            number = parse_literal(RawLiteral(self.replacement), hit.value, editor.tree.types)
            return Coercer(editor.tree.types).coerce(number, hit.value, hit.steps)

    def _new_uuid(self, editor: Editor, hit: Hit) -> dict[Steps, Value]:
        uuid = Uuid.parse(self.replacement)
        if isinstance(hit.value, str):
            return {hit.steps: uuid.in_form_of(hit.value) if uuid else self.replacement}
        with editor.refusing(hit.steps):
            if uuid is None:
                raise EncodeError(f"holds a UUID as numbers, and {self.replacement} is no UUID")
            coerce = Coercer(editor.tree.types).coerce
            if hit.second_key is None:
                return {hit.steps: coerce(uuid.in_form_of(hit.value), hit.value)}
            first, second = (coerce(half, hit.value) for half in uuid.in_form_of([hit.value] * 2))
            return {hit.steps: first, (*hit.steps[:-1], hit.second_key): second}

    def _renamed(self, editor: Editor, steps: Steps) -> Value:
        """The map at `steps`, with each key in its old place."""
        members = editor.root
        for step in steps:
            members = loaded(child_of(members, step))
        renamed = copy.copy(members)
        renamed.clear()
        for key, member in members.items():
            is_match = is_reachable(key) and self.query.needle.search(key)
            name = self.query.needle.replace(key, self.replacement) if is_match else key
            if name in renamed:
                with editor.refusing(steps):
                    raise EncodeError(f"would have the key {name} twice", "--values leaves keys as they are")
            renamed[name] = member
        return renamed
