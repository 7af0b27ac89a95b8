"""The words on a row: its key, its type and a preview of its value."""

from __future__ import annotations

import itertools

from rich.text import Text

from sbtool.core.errors import FormatError, describe_error
from sbtool.core.escape import printable
from sbtool.core.values import PackedArray, Value
from sbtool.core.wording import count_text, size_text
from sbtool.documents.nodes import Lazy, LazyMap, LazyValue, Steps
from sbtool.documents.tree import ValueTree
from sbtool.documents.value_types import is_number
from sbtool.output.browser.outline import Row, is_container
from sbtool.output.listing import cell_text

_LONGEST_PREVIEW = 200
_MEMBERS_PREVIEWED = 8
# Keys that tend to say what a thing is, in any game.
_NAMING_KEYS = ("name", "Name", "id", "identifier")


class RowFormat:
    """Formats a file's rows. Text from a save is never taken as markup, and never steers the terminal."""

    def __init__(self, tree: ValueTree, root_name: str) -> None:
        self.tree = tree
        self.root_name = root_name
        #: The places that edits have touched, and those above them.
        self.touched: frozenset[Steps] = frozenset()

    def key(self, row: Row) -> Text:
        steps = row.steps
        style = "bold yellow" if steps in self.touched else "bold" if not steps else ""
        if not steps:
            return Text(printable(self.root_name), style)
        last = steps[-1]
        return Text(
            f"[{last}]" if isinstance(last, int) else printable(last[:_LONGEST_PREVIEW]) or '""', style
        )

    def kind(self, node: Value) -> str:
        if isinstance(node, Lazy):
            return "parts" if isinstance(node, LazyMap) else ""
        if isinstance(node, Exception):
            return "damaged"
        if isinstance(node, bytes):
            return "bytes"
        if self.tree.types.is_dynamic and is_number(node):
            return "integer" if isinstance(node, int) else "float"
        return self.tree.types.name(node).removeprefix("a ").removeprefix("an ")

    def may_open(self, node: Value) -> bool:
        return (is_container(node) and node not in ([], {})) or isinstance(node, LazyValue)

    def preview(self, row: Row) -> Text:
        node = row.node
        if isinstance(node, Exception):
            return Text(
                printable(node.problem if isinstance(node, FormatError) else describe_error(node)), "red"
            )
        if row.is_open and row.steps and isinstance(node, dict) and isinstance(row.steps[-1], int):
            name = self._name_of(node)
            return Text(name, "blue") if name else Text(count_text(len(node), "key"), "dim")
        if row.is_open:
            branch = row.branch.opened[row.place]
            count = count_text(len(branch.keys), "key" if isinstance(node, dict) else "item")
            return Text(f"{count} so far" if branch.unfinished() is branch else count, "dim")
        if isinstance(node, Lazy):
            return Text("…" if isinstance(node, LazyValue) else "", "dim")
        if isinstance(node, dict | list | PackedArray):
            return self._container_preview(node)
        return Text(_scalar_text(node), "green" if isinstance(node, str) else "cyan")

    def _container_preview(self, node: Value) -> Text:
        if isinstance(node, dict):
            if name := self._name_of(node):
                return Text(name, "blue")
            keys = (printable(key[:_LONGEST_PREVIEW]) for key in itertools.islice(node, _MEMBERS_PREVIEWED))
            return Text("{" + ", ".join(keys) + (", …}" if len(node) > _MEMBERS_PREVIEWED else "}"), "dim")
        items = node.tolist() if isinstance(node, PackedArray) else node
        words = list(map(self._item_text, items[:_MEMBERS_PREVIEWED]))
        if (
            len(items) <= _MEMBERS_PREVIEWED
            and all(words)
            and not any(isinstance(each, dict) for each in items)
        ):
            return Text(f"[{', '.join(words)}]", "dim")
        named = ", ".join(word for word in words if word and word != "null")
        return Text(count_text(len(items), "item") + (f": {named}" if named else ""), "dim")

    def _item_text(self, item: Value) -> str:
        if isinstance(item, dict):
            return self._name_of(item) or ""
        return "" if isinstance(item, list | PackedArray) else _scalar_text(item)

    def _name_of(self, members: dict[str, Value]) -> str | None:
        try:
            name = self.tree.name_of(members)
        except (KeyError, TypeError):
            # An edit may have left it without what the game's things have.
            name = None
        # A thing may be wrapped in a record that only says what kind it is.
        inner = (
            [member for member in members.values() if isinstance(member, dict)] if len(members) < 4 else []
        )
        holders = [*inner[:1], members] if "name" not in members else [members]
        names = (holder.get(key) for holder in holders for key in _NAMING_KEYS)
        name = name or next((each for each in names if each and isinstance(each, str)), None)
        return name and printable(name[:_LONGEST_PREVIEW])


def _scalar_text(value: Value) -> str:
    if isinstance(value, str):
        return f'"{printable(value[:_LONGEST_PREVIEW])}"'
    if isinstance(value, bytes):
        return size_text(len(value))
    if isinstance(value, int) and not isinstance(value, bool):
        return str(int(value))
    return cell_text(value) or "null"
