"""The ways that Java stores a UUID: four Ints, two Longs, or text."""

from __future__ import annotations

import struct
from uuid import UUID

from sbtool.core.tagged.tags import INT_ARRAY, Array
from sbtool.core.values import Long, Value

#: How the keys of the two Longs end.
_HALVES = (("Most", "Least"), ("M", "L"))
# These name whose skin a head shows, which no server decides.
_SKINS = ("SkullOwner", "minecraft:profile", "profile")
_LONGS = struct.Struct(">qq")


def uuid_in(value: Value) -> UUID | None:
    """The one that an array of four Ints holds."""
    is_one = isinstance(value, Array) and value.tag == INT_ARRAY and len(value) == 4
    return UUID(bytes=value.ordered(little_endian=False)) if is_one else None


def own_uuid(entity: dict[str, Value]) -> UUID | None:
    most, least = entity.get("UUIDMost"), entity.get("UUIDLeast")
    if isinstance(most, int) and isinstance(least, int):
        return UUID(bytes=_LONGS.pack(most, least))
    return uuid_in(entity.get("UUID"))


def as_longs(uuid: UUID) -> tuple[Long, Long]:
    most, least = _LONGS.unpack(uuid.bytes)
    return Long(most), Long(least)


def replace_uuid(container: Value, old: UUID, new: UUID) -> int:
    """Change every mention in place, each in its own form, and say how many there were."""
    if not isinstance(container, dict | list):
        return 0
    count = _replace_halves(container, old, new) if isinstance(container, dict) else 0
    for key, value in list(container.items() if isinstance(container, dict) else enumerate(container)):
        if key in _SKINS:
            continue
        if isinstance(value, str) and value.lower() in (str(old), old.hex):
            container[key] = str(new) if "-" in value else new.hex
        elif uuid_in(value) == old:
            container[key] = Array(INT_ARRAY, new.bytes)
        else:
            count += replace_uuid(value, old, new)
            continue
        count += 1
    return count


def mentions_uuid(value: Value, uuid: UUID) -> bool:
    """Whether `replace_uuid` would find anything."""
    if isinstance(value, dict):
        members = (member for key, member in value.items() if key not in _SKINS)
        return bool(_halves_of(value, uuid)) or any(mentions_uuid(member, uuid) for member in members)
    if isinstance(value, list):
        return any(mentions_uuid(item, uuid) for item in value)
    if isinstance(value, str):
        return len(value) in (32, 36) and value.lower().replace("-", "") == uuid.hex
    return uuid_in(value) == uuid


def _replace_halves(compound: dict[str, Value], old: UUID, new: UUID) -> int:
    found = _halves_of(compound, old)
    for most, least in found:
        compound[most], compound[least] = as_longs(new)
    return len(found)


def _halves_of(compound: dict[str, Value], uuid: UUID) -> list[tuple[str, str]]:
    """The pairs of keys whose Longs hold it."""
    pairs = [
        (key, key.removesuffix(first) + second)
        for key, value in compound.items()
        if isinstance(value, Long)
        for first, second in _HALVES
        if key.endswith(first)
    ]
    return [pair for pair in pairs if tuple(map(compound.get, pair)) == as_longs(uuid)]
