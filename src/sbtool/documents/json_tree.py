"""A JSON file as a tree. Saving it changes only the text of the values that were edited."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sbtool.core.values import Value
from sbtool.documents.tree import ValueTree

if TYPE_CHECKING:
    from sbtool.core.files.safe_write import Destination, Written


class JsonTree(ValueTree):
    def __init__(self, value: Value, data: bytes) -> None:
        super().__init__(value)
        self._data = data

    def save(self, root: Value, destination: Destination) -> Written:
        from sbtool.core.files.safe_write import write_file
        from sbtool.core.json.read import read_json
        from sbtool.core.json.splice import splice

        return write_file(destination, splice(self._data, self.root, root), verify=read_json)
