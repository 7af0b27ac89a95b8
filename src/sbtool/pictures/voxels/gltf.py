"""Binary glTF 2.0 (.glb), written a piece at a time. A block is one metre wide, and +y is up."""

from __future__ import annotations

import json
import struct
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sbtool.core.errors import FormatError, UsageError
from sbtool.core.files.safe_write import Destination, Written, write_file
from sbtool.core.files.source import Source
from sbtool.core.values import Value
from sbtool.pictures.voxels.stamps import Vectors
from sbtool.pictures.voxels.surface import Paint, RepeatedFace, Surface

_HEADER, _CHUNK = struct.Struct("<4sII"), struct.Struct("<I4s")
_MAGIC, _VERSION, _JSON, _BINARY = b"glTF", 2, b"JSON", b"BIN\0"
_FLOAT, _UNSIGNED_INT = 5126, 5125
_VERTICES, _INDICES = 34962, 34963
_FACES_AT_ONCE = 1 << 16


class SceneNode(NamedTuple):
    name: str
    surface: Surface
    #: A point p of it lies at `rotation @ p + offset` in its parent.
    rotation: Vectors
    offset: Vectors
    #: A place in the list of nodes.
    parent: int | None = None


def triangle_count(nodes: Sequence[SceneNode]) -> int:
    return sum(_counts(patches)[1] for node in nodes for patches in node.surface.values())


def write_glb(destination: Destination, nodes: Sequence[SceneNode]) -> Written:
    index = _Index()
    for node in nodes:
        index.add(node)
    text = json.dumps(index.document(), separators=(",", ":")).encode()
    text += b" " * (-len(text) % 4)
    size = _HEADER.size + 2 * _CHUNK.size + len(text) + index.size
    if size >= 1 << 32:
        raise UsageError(f"{destination.path}: {triangle_count(nodes):,} triangles do not fit a .glb's 4 GB")

    def pieces() -> Iterator[bytes]:
        yield _HEADER.pack(_MAGIC, _VERSION, size) + _CHUNK.pack(len(text), _JSON) + text
        yield _CHUNK.pack(index.size, _BINARY)
        for node in nodes:
            for patches in node.surface.values():
                yield from _arrays(patches)

    return write_file(destination, pieces(), _verify)


class _Index:
    """The JSON chunk, which says where each array lies in the binary one."""

    def __init__(self) -> None:
        self.size = 0
        self._roots: list[int] = []
        self._nodes: list[Value] = []
        self._meshes: list[Value] = []
        self._views: list[Value] = []
        self._accessors: list[Value] = []
        self._paints: dict[Paint, int] = {}

    def add(self, node: SceneNode) -> None:
        siblings = self._roots if node.parent is None else self._nodes[node.parent].setdefault("children", [])
        siblings.append(len(self._nodes))
        # A lone surrogate, as from the name of a file, is no text to other programs.
        entry: dict[str, Value] = {"name": node.name.encode("utf-8", "replace").decode()}
        matrix = np.eye(4)
        matrix[:3, :3], matrix[:3, 3] = node.rotation, node.offset
        if not np.array_equal(matrix, np.eye(4)):
            entry["matrix"] = matrix.T.ravel().round(9).tolist()
        if node.surface:
            entry["mesh"] = len(self._meshes)
            primitives = [self._primitive(paint, patches) for paint, patches in node.surface.items()]
            self._meshes.append({"name": entry["name"], "primitives": primitives})
        self._nodes.append(entry)

    def document(self) -> Value:
        return {
            "asset": {"version": "2.0", "generator": "sbtool"},
            "scene": 0,
            "scenes": [{"nodes": self._roots}],
            "nodes": self._nodes,
            "meshes": self._meshes,
            "materials": list(map(_material, self._paints)),
            "accessors": self._accessors,
            "bufferViews": self._views,
            "buffers": [{"byteLength": self.size}],
        }

    def _primitive(self, paint: Paint, patches: list[RepeatedFace]) -> Value:
        corners, triangles = _counts(patches)
        low = np.min([places.min(axis=0) + face.corners.min(axis=0) for face, places in patches], axis=0)
        high = np.max([places.max(axis=0) + face.corners.max(axis=0) for face, places in patches], axis=0)
        bounds = {"min": low.astype("<f4").tolist(), "max": high.astype("<f4").tolist()}
        vectors = {"componentType": _FLOAT, "type": "VEC3", "count": corners}
        numbers = {"componentType": _UNSIGNED_INT, "type": "SCALAR", "count": 3 * triangles}
        return {
            "attributes": {
                "POSITION": self._array(vectors | bounds, 12 * corners, _VERTICES),
                "NORMAL": self._array(vectors, 12 * corners, _VERTICES),
            },
            "indices": self._array(numbers, 12 * triangles, _INDICES),
            "material": self._paints.setdefault(paint, len(self._paints)),
        }

    def _array(self, accessor: Value, size: int, target: int) -> int:
        self._accessors.append({"bufferView": len(self._views), **accessor})
        self._views.append({"buffer": 0, "byteOffset": self.size, "byteLength": size, "target": target})
        self.size += size
        return len(self._accessors) - 1


def _counts(patches: list[RepeatedFace]) -> tuple[int, int]:
    """The numbers of corners and of triangles."""
    corners = sum(len(places) * len(face.corners) for face, places in patches)
    return corners, corners - 2 * sum(len(places) for _, places in patches)


def _material(paint: Paint) -> Value:
    # Our colours are sRGB, and glTF's are linear.
    shares = np.array(paint.color) / 255
    color = np.where(shares <= 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4).round(6).tolist()
    return {
        "name": "#" + bytes(paint.color).hex() + (" light" if paint.glows else ""),
        "pbrMetallicRoughness": {"baseColorFactor": [*color, 1], "metallicFactor": 0, "roughnessFactor": 0.8},
        "emissiveFactor": color if paint.glows else [0, 0, 0],
    }


def _arrays(patches: list[RepeatedFace]) -> Iterator[bytes]:
    """The positions, the normals and the indices of one primitive."""
    slices = [
        (face, places[start : start + _FACES_AT_ONCE])
        for face, places in patches
        for start in range(0, len(places), _FACES_AT_ONCE)
    ]
    for face, places in slices:
        yield (places[:, None] + face.corners).astype("<f4").tobytes()
    for face, places in slices:
        yield face.normal.astype("<f4").tobytes() * (len(places) * len(face.corners))
    first = 0
    for face, places in slices:
        sides = len(face.corners)
        fan = np.array([(0, corner, corner + 1) for corner in range(1, sides - 1)]).ravel()
        yield (first + sides * np.arange(len(places))[:, None] + fan).astype("<u4").tobytes()
        first += sides * len(places)


def _verify(source: Source) -> None:
    """Check that the header and the two chunks account for every byte."""
    offset = _HEADER.size
    for wanted in (_JSON, _BINARY):
        size, kind = _CHUNK.unpack(source.read(offset, _CHUNK.size, "a chunk"))
        if kind != wanted:
            raise FormatError(source.name, offset, "a chunk is of the wrong kind")
        offset += _CHUNK.size + size
    if offset != source.size or source.head(_HEADER.size) != _HEADER.pack(_MAGIC, _VERSION, offset):
        raise FormatError(source.name, None, "it is not a whole glTF model")
