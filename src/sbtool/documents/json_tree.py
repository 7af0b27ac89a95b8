"""A JSON file as a tree. Saving it changes only the text of the values that were edited."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sbtool.core.values import Value
from sbtool.documents.findings import Finding
from sbtool.documents.game_files import JsonRules
from sbtool.documents.tree import ValueTree

if TYPE_CHECKING:
    from sbtool.core.files.safe_write import Destination, Written


class JsonTree(ValueTree):
    def __init__(self, value: Value, data: bytes, rules: JsonRules) -> None:
        super().__init__(value)
        self._data = data
        self._rules = rules

    def added_faults(self, root: Value) -> list[Finding]:
        old = {finding.problem for finding in self._rules(self.root)}
        return [each for each in self._rules(root) if each.severity == "fault" and each.problem not in old]

    def save(self, root: Value, destination: Destination) -> Written:
        from sbtool.core.files.safe_write import write_file
        from sbtool.core.json.read import read_json
        from sbtool.core.json.splice import splice

        return write_file(destination, splice(self._data, self.root, root), verify=read_json)
