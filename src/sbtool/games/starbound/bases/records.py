"""Changing one entity for its new place: its positions, its wires and the unique ids in it."""

from __future__ import annotations

import re
import uuid
from collections.abc import Mapping

from sbtool.core.values import Value, dig
from sbtool.games.starbound.bases.geometry import Shift
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.world.entities import position_of, unique_id_of, with_position
from sbtool.games.starbound.formats.world.metadata import as_position
from sbtool.games.starbound.rules.wires import with_connections

_REMEMBERED_PLACES = ("spawnPosition", "anchorPosition", "basePosition")
_ID_DIGITS = 32
_GENERATED_ID = re.compile("[0-9a-f]{32}")
_HEX_RUN = re.compile("[0-9a-f]{32,}")


def is_anchored(record: Record) -> bool:
    return record.id in ("ObjectEntity", "PlantEntity")


def runs_quests(record: Record) -> bool:
    """Whether this is a quest's stagehand, which is tied to its world by places, ids and metadata."""
    is_named_so = str(dig(record.content, "type")).startswith("quest")
    holds_one = dig(record.content, "scriptStorage", "quest") is not None
    return record.id == "StagehandEntity" and (is_named_so or holds_one)


def shifted(content: Value, shift: Shift) -> Value:
    """A copy of an entity that has a position, with every absolute position moved."""
    content = with_position(content, shift.of_position(position_of(content) or []))
    storage = content.get("scriptStorage")
    places = {key: place for key in _REMEMBERED_PLACES if (place := as_position(dig(storage, key)))}
    if places:
        content["scriptStorage"] = storage | {key: shift.of_position(place) for key, place in places.items()}

    def shift_connections(side: str, node: int, connections: list[Value]) -> list[Value]:
        return [
            [shift.of_position(one[0]), *one[1:]] if as_position(dig(one, 0)) else one for one in connections
        ]

    return with_connections(content, shift_connections)


def new_unique_id() -> str:
    return uuid.uuid4().hex


def is_fixed_name(unique_id: str) -> bool:
    """Whether an id is a name that scripts look up, such as `techstation`, and not generated."""
    return not _GENERATED_ID.fullmatch(unique_id)


def renamed(content: Value, new_ids: Mapping[str, str]) -> Value:
    """Content with new ids: generated ones in every string and key, a fixed name only as the id."""
    if not new_ids:
        return content
    own = new_ids.get(unique_id_of(content) or "")
    content = _with_ids(content, new_ids)
    return content | {"uniqueId": own} if own else content


def _with_ids(value: Value, new_ids: Mapping[str, str]) -> Value:
    if isinstance(value, str):
        return _HEX_RUN.sub(lambda run: _in_run(run[0], new_ids), value)
    if isinstance(value, list):
        return [_with_ids(item, new_ids) for item in value]
    if isinstance(value, dict):
        return {_with_ids(key, new_ids): _with_ids(member, new_ids) for key, member in value.items()}
    return value


def _in_run(digits: str, new_ids: Mapping[str, str]) -> str:
    """Replace the ids within a run of hex digits, which may go on past one, as in `guard<id>`."""
    for start in range(len(digits) - _ID_DIGITS + 1):
        old = digits[start : start + _ID_DIGITS]
        digits = digits.replace(old, new_ids[old]) if old in new_ids else digits
    return digits
