"""What `mods clean` changes in one file: only what hides a character, or throws visitors off a world."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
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
from sbtool.games.starbound.documents.world_tree import WorldTree
from sbtool.games.starbound.formats.btree.edit import rewrite
from sbtool.games.starbound.formats.player import PLAYER_ID
from sbtool.games.starbound.mods.loading.kinds import PICTURE
from sbtool.games.starbound.mods.usage.checking import missing_text
from sbtool.games.starbound.mods.usage.consequences import WORDS
from sbtool.games.starbound.mods.usage.inventory_sizes import misfits
from sbtool.games.starbound.mods.usage.known import KnownNames
from sbtool.games.starbound.mods.usage.metadata import substitute_block, with_emptied
from sbtool.games.starbound.mods.usage.needs import CONTEXT_ID, content_of
from sbtool.games.starbound.mods.usage.player import player_references
from sbtool.games.starbound.mods.usage.references import Reference, Steps
from sbtool.games.starbound.mods.usage.world import METADATA, grave_references

_SHIP = "ClientShipWorld:"
_UUID = re.compile("[0-9a-f]{32}")


class Cleanup(NamedTuple):
    #: `removed`, `padded` or `changed`.
    change: str
    steps: Steps
    summary: str
    value: Value = None
    name: str | None = None
    #: Of what it prevents; the lowest is the gravest.
    rank: int = len(WORDS)

    def to_json(self, file: str) -> dict[str, Value]:
        path = format_path(self.steps)
        return {"file": file, "change": self.change, "path": path, "name": self.name, "summary": self.summary}


class Leftover(NamedTuple):
    """What still hides the character, or throws visitors out, afterwards."""

    rank: int
    problem: str
    #: What the game does, and what to do about it.
    outcome: str


class Cleaning(NamedTuple):
    changes: list[Cleanup]
    left: list[Leftover]


def plan_cleaning(document: Document, known: KnownNames) -> Cleaning:
    if isinstance(document, WorldDocument):
        metadata = document.world.metadata.record.content
        plan = _plan_for(grave_references(document.world, known), metadata, known)
        return plan._replace(changes=[*plan.changes, *_emptied(metadata, plan.changes)])
    content = content_of(document, PLAYER_ID)
    plan = _plan_for((one for one in player_references(content, known) if one.is_grave(known)), None, known)
    for misfit in misfits(content, known):
        if misfit.mended is not None:
            word = "padded" if isinstance(misfit.mended, list) else "changed"
            rank = misfit.consequence.rank
            plan.changes.append(Cleanup(word, misfit.steps, misfit.problem, misfit.mended, rank=rank))
    return plan


def _plan_for(missing: Iterable[Reference], metadata: Value, known: KnownNames) -> Cleaning:
    # A plant may lack several pictures, and goes only once.
    changes: dict[Steps, Cleanup] = {}
    left = []
    for one in missing:
        # Fixing the broken file would bring the name back, and removing it here would be for good.
        is_doubtful = known.is_doubtful(one.key)
        if not is_doubtful and (change := _change_for(one, metadata, known)):
            changes.setdefault(change.steps, change._replace(rank=one.consequence.rank))
        else:
            advice = "`sbtool mods check` names the file" if one.removable else one.consequence.advice
            outcome = f"{one.consequence.text}; {advice}"
            left.append(Leftover(one.consequence.rank, missing_text(one, known), outcome))
    return Cleaning(list(changes.values()), list(dict.fromkeys(left)))


def _change_for(one: Reference, metadata: Value, known: KnownNames) -> Cleanup | None:
    if one.removable is None:
        return None
    summary = missing_text(one, known)
    if one.kind == PICTURE:
        summary += " (its plant goes)"
    if one.kind != "material":
        return Cleanup("removed", one.removable, summary, name=str(one.key))
    # A biome needs a main block, and picks its sub-blocks by their places in the list.
    if (block := substitute_block(metadata, one.removable[len(METADATA) :], known)) is None:
        return None
    summary += f" (new ground gets {known.name_of('material', block)} instead)"
    return Cleanup("changed", one.removable, summary, block, known.name_of(one.kind, one.key) or str(one.key))


def _emptied(metadata: Value, changes: list[Cleanup]) -> Iterator[Cleanup]:
    inside = (one.steps for one in changes if one.change == "removed" and one.steps[0] == METADATA[0])
    removed = {steps[len(METADATA) :] for steps in inside}
    for steps in sorted(with_emptied(metadata, removed) - removed):
        yield Cleanup("removed", (*METADATA, *steps), "nothing is left in it")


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
    plants = [one.steps for one in changes if one.steps[0] == "entities" and len(one.steps) == 3]
    if not (plants and isinstance(document, WorldDocument) and isinstance(tree, WorldTree)):
        return tree.save(editor.root, destination)
    from sbtool.games.starbound.mods.usage.roots import freed_tiles

    stored = {**tree.stored_changes(editor.root), **freed_tiles(document.world, plants)}
    return rewrite(document.world.tree, stored, destination)


def _ship_of(file: str, content: Value) -> str:
    if _UUID.fullmatch(stem := Path(file).name.partition(".")[0]):
        return _SHIP + stem
    if str(world := dig(content, "returnWarp", "world")).startswith(_SHIP):
        return str(world)
    raise UsageError(f"{file}: nothing tells whose it is", "give it its name in the game: UUID.clientcontext")
