"""What `mods clean` changes in one file: only what hides a character, or throws visitors off a world."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import UsageError
from sbtool.core.files.safe_write import Destination, Written
from sbtool.core.pathtext import format_path
from sbtool.core.values import Value, dig
from sbtool.documents.base import Document
from sbtool.documents.editing.editor import Editor
from sbtool.documents.nodes import ABSENT
from sbtool.documents.rules import refuse_faults
from sbtool.games.starbound.documents.world import WorldDocument
from sbtool.games.starbound.formats.player import PLAYER_ID
from sbtool.games.starbound.mods.usage.checking import missing_text
from sbtool.games.starbound.mods.usage.inventory_sizes import misfits
from sbtool.games.starbound.mods.usage.known import KnownNames
from sbtool.games.starbound.mods.usage.metadata import metadata_references, with_emptied
from sbtool.games.starbound.mods.usage.needs import CONTEXT_ID, content_of
from sbtool.games.starbound.mods.usage.player import player_references
from sbtool.games.starbound.mods.usage.references import Steps

_SHIP = "ClientShipWorld:"
_UUID = re.compile("[0-9a-f]{32}")


class Cleanup(NamedTuple):
    #: `removed`, `padded` or `changed`.
    change: str
    steps: Steps
    summary: str
    value: Value = None
    name: str | None = None

    def to_json(self, file: str) -> dict[str, Value]:
        path = format_path(self.steps)
        return {"file": file, "change": self.change, "path": path, "name": self.name, "summary": self.summary}


class Cleaning(NamedTuple):
    changes: list[Cleanup]
    #: What still hides the character, or throws visitors out, afterwards.
    left: list[str]


def plan_cleaning(document: Document, known: KnownNames) -> Cleaning:
    above: Steps = ()
    if isinstance(document, WorldDocument):
        above, content = ("metadata", "content"), document.world.metadata.record.content
        references = metadata_references(content, known.engine.is_open)
    else:
        content = content_of(document, PLAYER_ID)
        references = player_references(content, known)
    changes, left = [], []
    for one in references:
        if one.consequence.word not in ("hidden", "kick") or not known.lacks(one.kind, one.key):
            continue
        # Fixing the broken file would bring the name back, and removing it here would be for good.
        if one.removable is None or known.is_doubtful(one.key):
            advice = "`sbtool mods check` names the file" if one.removable else one.consequence.advice
            left.append(f"{missing_text(one, known)}, so {one.consequence.text}; {advice}")
        else:
            changes.append(Cleanup("removed", one.removable, missing_text(one, known), name=str(one.key)))
    removed = {change.steps for change in changes}
    for steps in sorted(with_emptied(content, removed) - removed):
        changes.append(Cleanup("removed", steps, "nothing is left in it"))
    for misfit in misfits(content, known):
        if misfit.mended is not None:
            word = "padded" if isinstance(misfit.mended, list) else "changed"
            changes.append(Cleanup(word, misfit.steps, misfit.problem, misfit.mended))
    return Cleaning([one._replace(steps=(*above, *one.steps)) for one in changes], list(dict.fromkeys(left)))


def plan_return(document: Document) -> Cleaning:
    """Make the character of a client context wake on their ship."""
    content = content_of(document, CONTEXT_ID)
    stuck_on = dig(content, "reviveWarp", "world")
    if not isinstance(stuck_on, str) or stuck_on.startswith(_SHIP):
        return Cleaning([], [])
    # Without a target, the game takes the ship's own spawn.
    warp = {"world": _ship_of(document.name, content), "target": None}
    keys = [key for key in ("reviveWarp", "returnWarp") if dig(content, key, "world") == stuck_on]
    return Cleaning([Cleanup("changed", (key,), f"{stuck_on} -> {warp['world']}", warp) for key in keys], [])


def write_changes(
    document: Document, changes: list[Cleanup], destination: Destination, unchecked: bool
) -> Written:
    tree = document.value_tree()
    editor = Editor(tree, document.name)
    editor.put({one.steps: ABSENT if one.change == "removed" else one.value for one in changes})
    if not unchecked:
        refuse_faults(document.name, tree.added_faults(editor.root))
    return tree.save(editor.root, destination)


def _ship_of(file: str, content: Value) -> str:
    if _UUID.fullmatch(stem := Path(file).name.partition(".")[0]):
        return _SHIP + stem
    if str(world := dig(content, "returnWarp", "world")).startswith(_SHIP):
        return str(world)
    raise UsageError(f"{file}: nothing tells whose it is", "give it its name in the game: UUID.clientcontext")
