"""What a change to an area did, for people and for scripts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from sbtool.core.values import Value
from sbtool.core.wording import count_text, first_few, position_text
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.entities import items_of, name_of, position_of
from sbtool.games.starbound.rules.wires import Spot

_SHOWN, _IDS_SHOWN = 5, 2
_NOUNS = {"itemdrop": "dropped item", "npc": "NPC"}
_VERBS = {
    "copy": ("Pasted", "Would paste"),
    "rollback": ("Rolled back", "Would roll back"),
    "replace": ("Changed", "Would change"),
    "reset": ("Deleted", "Would delete"),
}


@dataclass
class AreaReport:
    #: `copy`, `rollback`, `replace` or `reset`.
    action: str
    #: In the changed world; None for all of it.
    rect: Rect | None
    tiles: int = 0
    regions_deleted: int = 0
    added: Counter[str] = field(default_factory=Counter)
    removed: Counter[str] = field(default_factory=Counter)
    #: Those that a rollback found in their places, but changed, as an emptied chest is.
    reverted: Counter[str] = field(default_factory=Counter)
    filled_containers_removed: int = 0
    new_ids: dict[str, str] = field(default_factory=dict)
    #: The unique ids that the world no longer has.
    lost_ids: set[str] = field(default_factory=set)
    #: Each as the object that stays in the result, and the place that its wire led to.
    cut_wires: list[tuple[Spot, Spot]] = field(default_factory=list)
    left_behind: list[dict[str, Value]] = field(default_factory=list)

    def add(self, record: Record) -> None:
        self.added[kind_of(record)] += 1

    def remove(self, record: Record) -> None:
        self.removed[kind_of(record)] += 1
        self.filled_containers_removed += kind_of(record) == "object" and bool(items_of(record.content))

    def leave(self, record: Record, reason: str) -> None:
        name = name_of(record.content) or kind_of(record)
        position = position_of(record.content)
        self.left_behind.append({"what": name, "count": 1, "position": position, "reason": reason})

    def leave_tiles(self, count: int, reason: str) -> None:
        if count:
            self.left_behind.append({"what": "tile", "count": count, "position": None, "reason": reason})

    def to_json(self) -> dict[str, Value]:
        return {
            **vars(self),
            "rect": self.rect and list(self.rect),
            "added": dict(self.added),
            "removed": dict(self.removed),
            "reverted": dict(self.reverted),
            "lost_ids": sorted(self.lost_ids),
            "cut_wires": [{"at": list(near), "led_to": list(far)} for near, far in self.cut_wires],
        }

    def lines(self, is_dry_run: bool) -> Iterator[str]:
        verb = _VERBS[self.action][is_dry_run]
        amount = (
            count_text(self.regions_deleted, "region")
            if self.action == "reset"
            else count_text(self.tiles, "tile")
        )
        yield f"{verb} {amount}" + (f" in {position_text(self.rect)}" if self.rect else "")
        if self.added:
            yield f"  added: {_kinds_text(self.added)}"
        if self.removed:
            filled = self.filled_containers_removed
            among = f"; among them {count_text(filled, 'container')} with items" if filled else ""
            yield f"  removed: {_kinds_text(self.removed)}{among}"
        if self.reverted:
            yield f"  as they were then: {_kinds_text(self.reverted)}"
        if self.new_ids:
            pairs = [f"{old} -> {new}" for old, new in self.new_ids.items()]
            yield f"  {count_text(len(pairs), 'new unique id')}: {first_few(pairs, _IDS_SHOWN)}"
        if self.lost_ids:
            ids = first_few(sorted(self.lost_ids), _IDS_SHOWN)
            yield f"  unique ids gone, so that a bookmark to one fails: {ids}"
        if self.cut_wires:
            wires = ["{:g},{:g} to {:g},{:g}".format(*near, *far) for near, far in self.cut_wires]
            yield f"  {count_text(len(wires), 'wire')} cut: {first_few(wires, _SHOWN, '; ')}"
        by_reason: dict[str, Counter[str]] = {}
        for left in self.left_behind:
            by_reason.setdefault(left["reason"], Counter())[left["what"]] += left["count"]
        for reason, names in by_reason.items():
            things = [
                count_text(count, name, None if name == "tile" else name) for name, count in names.items()
            ]
            yield f"  left behind: {first_few(things, _SHOWN)} ({reason})"


def kind_of(record: Record) -> str:
    """An entity's type, as `--type` takes it."""
    return record.id.lower().removesuffix("entity")


def _kinds_text(kinds: Counter[str]) -> str:
    return ", ".join(count_text(count, _NOUNS.get(kind, kind)) for kind, count in kinds.most_common())
