"""Blocks, and shaded views of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageChops, ImageFilter

from sbtool.core import limits
from sbtool.pictures.voxels.stamps import Projection, Shape, Stamp, stamp_of

Column = NDArray[Any]

# A longer model is drawn with several blocks to a cell, which bounds the memory that a view takes.
_MAX_CELLS = 768
_PIXELS_AT_ONCE = 1 << 21
_SUN = np.array([0.16, 0.86, 0.48])
_EDGES_FROM_PIXELS = 7
# A pixel of the depth buffer packs nearness, light and id, so that the greatest number is the nearest block.
_DEPTH_STEPS, _LIGHT_LIMIT, _FULL_LIGHT, _ID_LIMIT = 64, 256, 200, 1 << 16
# A stray lies beyond an empty stretch of this share of the build's longest side, and of this many blocks.
_GAP_SHARE, _LEAST_GAP = 0.25, 12


class Kit(NamedTuple):
    """What the numbers in a model stand for."""

    #: By id.
    colors: NDArray[np.uint8]
    glows: NDArray[np.bool_]
    #: The first is the whole cube, which alone hides what is behind it.
    shapes: Sequence[Shape]


class Voxels(NamedTuple):
    #: x, y and z of each block.
    places: NDArray[np.int32]
    ids: Column
    shapes: Column

    def where(self, keep: Column) -> Voxels:
        return Voxels(*(column[keep] for column in self))


class Model(NamedTuple):
    #: x, y and z of each block, from the lowest corner of their box.
    cells: NDArray[np.int16]
    ids: Column
    shapes: Column
    #: In blocks, along x, y and z.
    size: tuple[int, ...]
    kit: Kit
    #: How many blocks the cells stand for.
    blocks: int

    @classmethod
    def of(cls, batches: Iterable[Voxels], kit: Kit) -> Model | None:
        parts = [blocks for blocks in within_limit(batches) if len(blocks.ids)]
        if not parts:
            return None
        low = np.min([places.min(axis=0) for places, _, _ in parts], axis=0).astype(np.int64)
        size = np.max([places.max(axis=0) for places, _, _ in parts], axis=0) - low + 1
        stride = -(-size.max() // _MAX_CELLS)
        cells = np.concatenate([((places - low) // stride).astype(np.int16) for places, _, _ in parts])
        ids, shapes = (np.concatenate([part[column] for part in parts]) for column in (1, 2))
        return cls(cells, ids, shapes, tuple(size.tolist()), kit, len(ids))

    def draw(self, view: Projection) -> Image.Image:
        """The view, cropped, with nothing behind it."""
        buffer = self._depth_buffer(view)
        is_solid = buffer > 0
        ids = (buffer % _ID_LIMIT).astype(np.uint16)
        light = (buffer // _ID_LIMIT % _LIGHT_LIMIT).astype(np.float32) / _FULL_LIGHT
        nearness = (buffer // (_ID_LIMIT * _LIGHT_LIMIT)).astype(np.float32) / _DEPTH_STEPS
        del buffer
        light *= _openness(nearness, is_solid, view.unit)
        glows = self.kit.glows[ids] & is_solid
        light[glows] = 0.7 + 0.3 * light[glows]
        channels = [
            (colors[ids] * light).clip(0, 255).astype(np.uint8) * is_solid for colors in self.kit.colors.T
        ]
        picture = Image.fromarray(np.dstack([*channels, is_solid * np.uint8(255)]))
        return _with_halo(picture, glows, view.unit).crop(picture.getbbox())

    def _depth_buffer(self, view: Projection) -> NDArray[np.int64]:
        steps, towards = np.array(view.steps), np.array(view.towards)
        extent = self.cells.max(axis=0) + 1
        middle = abs(steps).sum(axis=1) // 2 + 1 - steps.clip(max=0) @ (extent - 1)
        width, height = abs(steps) @ extent + 2
        buffer = np.zeros(height * width, np.int64)
        visible = self._unhidden(view)
        for shape in np.unique(self.shapes[visible]).tolist():
            stamp = stamp_of(view, self.kit.shapes[shape])
            packed = _packed(stamp.nearness + 1, _light(view, stamp))
            for which in _batches(visible[self.shapes[visible] == shape], len(packed)):
                x, y = (self.cells[which] @ steps.T + middle).T
                depth = _packed(self.cells[which] @ towards / (towards @ towards), 0) + self.ids[which]
                pixels = (y * width + x)[:, None] + stamp.down * width + stamp.right
                np.maximum.at(buffer, pixels.ravel(), (depth[:, None] + packed).ravel())
        return buffer.reshape(height, width)

    def _unhidden(self, view: Projection) -> NDArray[np.intp]:
        """The blocks that have no cube exactly in front of them."""
        axis = view.towards.index(1)
        along = self.cells[:, axis]
        # Following its line of sight back to where `axis` is 0 gives a block the name of that line.
        first, second = (
            self.cells[:, n] - along * view.towards[n] + _MAX_CELLS for n in range(3) if n != axis
        )
        lines = first.astype(np.int32) * (2 * _MAX_CELLS) + second
        front = np.zeros((2 * _MAX_CELLS) ** 2, np.int16)
        np.maximum.at(front, lines, along * (self.shapes == 0))
        return np.flatnonzero(along >= front[lines])


def within_limit(batches: Iterable[Voxels], count: int = 0) -> Iterator[Voxels]:
    """Refuse too many blocks, which a few bytes can stand for and a model holds. `count` are held already."""
    most = limits.max_blocks_drawn()
    for blocks in batches:
        count += len(blocks.ids)
        if count > most:
            raise limits.too_much_to_draw(f"more than {most} blocks are too many to draw")
        yield blocks


def _light(view: Projection, stamp: Stamp) -> Column:
    sunlit = stamp.normals @ _SUN
    if view.towards.count(0):
        # Seen square on, every side gets as much light as the top.
        light = 0.5 + 0.14 * sunlit + 0.45 * (stamp.normals @ view.towards)
    else:
        light = 0.6 + 0.6 * sunlit.clip(0)
    return np.asarray(light * (1 - 0.13 * stamp.is_edge * (view.unit >= _EDGES_FROM_PIXELS)))


def _packed(nearness: Column, light: Column | int) -> Column:
    steps = np.rint(nearness * _DEPTH_STEPS) * _LIGHT_LIMIT + np.rint(light * _FULL_LIGHT)
    return np.asarray(steps * _ID_LIMIT, np.int64)


def _batches(blocks: Column, pixels_each: int) -> Iterator[Column]:
    step = max(_PIXELS_AT_ONCE // max(pixels_each, 1), 1)
    return (blocks[start : start + step] for start in range(0, len(blocks), step))


def _openness(nearness: Column, is_solid: Column, unit: int) -> Column:
    """Less light where a surface lies behind what is around it, so that steps and hollows can be seen."""
    openness = np.ones_like(nearness)
    for blocks in (1, 3, 8):
        weight = _box_sum(is_solid.astype(np.float32), blocks * unit)
        around = _box_sum(nearness, blocks * unit) / np.maximum(weight, 1)
        openness -= 0.2 * ((around - nearness) / blocks).clip(-0.2, 0.8)
    return openness


def _box_sum(values: Column, radius: int) -> Column:
    for _ in range(2):
        sums = np.pad(values, ((0, 0), (radius + 1, radius))).cumsum(axis=1)
        values = (sums[:, 2 * radius + 1 :] - sums[:, : -2 * radius - 1]).T
    return values


def _with_halo(picture: Image.Image, glows: Column, unit: int) -> Image.Image:
    if not glows.any():
        return picture
    lamps = Image.new("RGB", picture.size)
    lamps.paste(picture, mask=Image.fromarray(glows))
    halo = lamps.filter(ImageFilter.GaussianBlur(unit * 0.8)).point(lambda level: level * 0.6)
    lit = ImageChops.screen(picture.convert("RGB"), halo)
    lit.putalpha(picture.getchannel("A"))
    return lit


def without_strays(parts: Sequence[Voxels]) -> list[Voxels]:
    """A build without the few blocks that lie far away from it."""
    count = sum(len(part.ids) for part in parts)
    # One in a hundred, but in a small build up to twenty, while they are no more than a tenth.
    few = max(count // 100, min(count // 10, 20))
    if not few:
        return list(parts)
    axes = [np.sort(np.concatenate([part.places[:, axis] for part in parts])) for axis in range(3)]
    longest = max(int(axis[-few - 1]) - int(axis[few]) for axis in axes)
    gap = max(int(_GAP_SHARE * longest), _LEAST_GAP)
    low = [_last_before_gap(axis[few::-1], gap) for axis in axes]
    high = [_last_before_gap(axis[-few - 1 :], gap) for axis in axes]
    if low == [axis[0] for axis in axes] and high == [axis[-1] for axis in axes]:
        return list(parts)
    near = [part.where(_is_between(part.places, low, high)) for part in parts]
    return near if count - sum(len(part.ids) for part in near) <= few else list(parts)


def _is_between(places: Column, low: list[int], high: list[int]) -> Column:
    return np.asarray(((places >= low) & (places <= high)).all(axis=1))


def _last_before_gap(outwards: Column, gap: int) -> int:
    gaps = np.flatnonzero(abs(np.diff(outwards.astype(np.int64))) > gap)
    return int(outwards[gaps[0] if len(gaps) else -1])
