"""A world's size and its metadata record."""

from __future__ import annotations

from typing import NamedTuple

from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats.game_text import strip_markup
from sbtool.games.starbound.formats.records import ReadContent, Record, encode_record, read_record
from sbtool.games.starbound.formats.sbon import SbonReader

_FARTHEST = 1 << 32


class OpaqueRecord(NamedTuple):
    """Metadata or an entity of 2013, which is not binary JSON. `content` is the little that is understood."""

    id: str
    version: int
    content: dict[str, Value]
    payload: bytes

    def to_json(self) -> dict[str, Value]:
        return self._asdict()


class Metadata(NamedTuple):
    width: int
    height: int
    record: Record | OpaqueRecord

    @property
    def spawn(self) -> list[float] | None:
        return as_position(dig(self.record.content, "playerStart"))


def read_size(reader: SbonReader) -> tuple[int, int]:
    width, height = reader.u32(), reader.u32()
    if not (width and height):
        raise reader.error(0, f"a world cannot be {width} by {height} tiles")
    return width, height


def read_metadata(
    reader: SbonReader, is_2013: bool = False, read_content: ReadContent | None = None
) -> Metadata:
    width, height = read_size(reader)
    if not is_2013:
        return Metadata(width, height, read_record(reader, read_content))
    payload = reader.sized_bytes("metadata")
    inner = SbonReader(payload, reader.name, base=reader.offset - len(payload))
    version, spawn = inner.u32(), [inner.f32(), inner.f32()]
    return Metadata(width, height, OpaqueRecord("WorldMetadata", version, {"playerStart": spawn}, payload))


def encode_metadata(width: int, height: int, record: Record) -> bytes:
    return width.to_bytes(4) + height.to_bytes(4) + encode_record(record)


def as_position(value: Value) -> list[float] | None:
    """`value` if it is two numbers that can be a place in a world."""
    if not isinstance(value, list) or len(value) != 2:
        return None
    x, y = value
    are_numbers = isinstance(x, (int, float)) and isinstance(y, (int, float))
    return value if are_numbers and abs(x) < _FARTHEST and abs(y) < _FARTHEST else None


def list_at(value: Value, *steps: str) -> list[Value]:
    """The list that `dig` finds, or an empty one where the tree has another shape."""
    items = dig(value, *steps)
    return items if isinstance(items, list) else []


def world_facts(content: Value) -> dict[str, Value]:
    """What kind of place a world is, wherever its version keeps that."""
    celestial = dig(content, "worldTemplate", "celestialParameters")
    parameters = dig(content, "worldTemplate", "worldParameters") or dig(content, "planet", "config")
    is_planet = bool(celestial or dig(parameters, "coordinate"))
    biome = dig(parameters, "primaryBiome") or dig(parameters, "biomes", 0, "baseName")
    return {
        "name": strip_markup(dig(celestial, "name")),
        "kind": "planet" if is_planet else _other_kind(content, parameters),
        "biome": biome or (dig(parameters, "typeName") if is_planet else None),
        "dungeon": dig(parameters, "primaryDungeon"),
        "threat": dig(parameters, "threatLevel"),
        "coordinate": format_coordinate(dig(celestial, "coordinate")),
        "ship_level": dig(content, "worldProperties", "ship.level"),
    }


def _other_kind(content: Value, parameters: Value) -> str | None:
    if any(dig(content, "worldProperties", key) is not None for key in ("ship.fuel", "fuel.level")):
        return "ship"
    return "instance" if parameters else None


def format_coordinate(coordinate: Value, separator: str = ":") -> str | None:
    """`x:y:z:planet:moon`, without the orbits that are 0."""
    location = dig(coordinate, "location")
    if not isinstance(location, list):
        return None
    orbits = [orbit for orbit in (dig(coordinate, "planet"), dig(coordinate, "satellite")) if orbit]
    return separator.join(map(str, [*location, *orbits]))
