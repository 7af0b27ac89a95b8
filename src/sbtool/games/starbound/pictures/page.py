"""What the map page is told of a world."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection

import numpy as np

from sbtool.core.binary import compression
from sbtool.core.files.safe_write import Destination, Written
from sbtool.core.values import Value, dig
from sbtool.games.starbound.formats.world.metadata import list_at, world_facts
from sbtool.games.starbound.formats.world.tile_layouts import NULL_MATERIAL
from sbtool.games.starbound.pictures import sky, terrain
from sbtool.games.starbound.pictures.layer_names import LAYERS
from sbtool.games.starbound.pictures.map_entities import MARKERS
from sbtool.games.starbound.pictures.scene import Scene, SceneChunk
from sbtool.pictures.colors import css
from sbtool.pictures.page.template import png_blob, write_map_page

# Each plane that holds ids, with its kind in the legend and its name for people.
_FIELDS = (
    {"plane": "foreground", "kind": "material", "label": "front"},
    {"plane": "foreground_mod", "kind": "mod", "label": "front mod"},
    {"plane": "background", "kind": "material", "label": "back"},
    {"plane": "background_mod", "kind": "mod", "label": "back mod"},
    {"plane": "liquid", "kind": "liquid", "label": "liquid", "level": "liquid_level"},
    {"plane": "dungeon", "kind": "dungeon", "label": "area"},
)
_HEADINGS = {"liquid": "Liquids", "mod": "Ores and ground cover", "dungeon": "Areas", "material": "Materials"}
_PLANES = (
    "foreground",
    "background",
    "foreground_mod",
    "background_mod",
    "liquid",
    "liquid_level",
    "dungeon",
)


def write_page(
    destination: Destination, scene: Scene, shown: Collection[str], advance: Callable[[int], object]
) -> Written:
    """Write the map page, with the layers `shown` on. `advance` gets each number of rows done."""
    chunks = _PageChunks()
    for band in scene.bands(LAYERS):
        for chunk in band:
            chunks.add(chunk)
        advance(len(chunk.tiles.foreground))
    data = _description(scene, shown, chunks.counts) | {"chunks": chunks.entries}
    return write_map_page(destination, chunks.blobs, lambda: data)


class _PageChunks:
    """Each chunk's pictures and ids as indexes into `blobs`, where equal ones are stored once."""

    def __init__(self) -> None:
        self.entries: list[dict[str, Value]] = []
        self.blobs: dict[bytes, int] = {}
        self.counts: dict[str, Counter[int]] = {kind: Counter() for kind in (*terrain.NOTHING, "dungeon")}

    def add(self, chunk: SceneChunk) -> None:
        tiles = chunk.tiles
        ids = np.stack([getattr(tiles, name) for name in _PLANES]).astype("<u2")
        self.entries.append(
            {
                "left": chunk.left,
                "top": chunk.top,
                "width": ids.shape[2],
                "height": ids.shape[1],
                "ids": self._index(compression.deflate(ids.tobytes())),
                "layers": {name: self._index(png_blob(picture)) for name, picture in chunk.layers.items()},
            }
        )
        for kind, (front, back) in tiles.by_kind().items():
            # A tile that has an id both in front and behind counts once.
            numbers, counts = np.unique(np.append(front, back[back != front]), return_counts=True)
            self.counts[kind].update(dict(zip(numbers.tolist(), counts.tolist(), strict=True)))

    def _index(self, blob: bytes) -> int:
        return self.blobs.setdefault(blob, len(self.blobs))


def _description(scene: Scene, shown: Collection[str], counts: dict[str, Counter[int]]) -> dict[str, Value]:
    facts = world_facts(scene.world.metadata.record.content)
    kind = " ".join(word for word in (facts["biome"], facts["kind"]) if isinstance(word, str))
    about = [kind, "{} × {} tiles".format(*scene.world.size), facts["coordinate"]]
    return {
        "title": scene.title,
        "about": " · ".join(filter(None, about)),
        "rect": scene.rect._asdict(),
        "axes": [
            {"spans": [{"at": 0, "from": scene.rect.x}], "step": 1, "wrap": scene.world.size[0]},
            {"spans": [{"at": 0, "from": scene.rect.y + scene.rect.height - 1}], "step": -1},
        ],
        "areaOption": "--rect",
        "planes": _PLANES,
        "fields": _FIELDS,
        "headings": _HEADINGS,
        "unknown": {"plane": "foreground", "id": NULL_MATERIAL, "name": "unexplored"},
        "layers": {layer: layer in shown for layer in LAYERS},
        "markers": {kind: css(color) for kind, color in MARKERS.items()},
        "markerLayer": "entities",
        "markerHeading": "Entities",
        "quietMarkers": ["object"],
        "backdropHeading": "Behind the tiles",
        "backdrop": _backdrop(scene),
        "legend": {kind: _legend(scene, kind, counted) for kind, counted in counts.items()},
        "things": [
            {"kind": thing.kind, "name": thing.name, "x": thing.x, "y": thing.y}
            | {"at": scene.place(thing), "id": thing.unique_id, "items": thing.items}
            for thing in scene.things
            if thing.kind != "plant"
        ],
    }


def _backdrop(scene: Scene) -> dict[str, str]:
    above = {"space": sky.SPACE} if scene.sky.is_airless else {"sky": sky.DAYLIGHT}
    below = {"cave": sky.CAVE, "unexplored": sky.UNEXPLORED} if scene.sky.has_ground else {}
    return {name: css(color) for name, color in (above | below).items()}


def _legend(scene: Scene, kind: str, counts: Counter[int]) -> list[dict[str, Value]]:
    entries = []
    for number, count in counts.most_common():
        if kind == "dungeon":
            name, color = _dungeon_name(scene, number), terrain.dungeon_color(number)
        else:
            name = scene.palette.label(kind, number)
            color = None if number in terrain.NOTHING[kind] else scene.palette.color(kind, number)
        if color:
            entries.append({"id": number, "name": name, "color": css(color), "count": count})
    return entries


def _dungeon_name(scene: Scene, number: int) -> str:
    """A dungeon's name, from the metadata in the versions that record it."""
    pairs = list_at(scene.world.metadata.record.content, "dungeonIdMap")
    names = (dig(pair, 1) for pair in pairs if dig(pair, 0) == number)
    return str(next(names, None) or scene.palette.names.name("dungeon_id", number) or f"dungeon {number}")
