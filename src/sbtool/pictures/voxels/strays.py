"""Telling a build from the few blocks that lie far away from it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from sbtool.pictures.voxels.model import Column, Voxels

# Far away is beyond an empty stretch of this share of the build's longest side, and of this many blocks.
_GAP_SHARE, _LEAST_GAP = 0.25, 12


def without_strays(parts: Sequence[Voxels]) -> list[Voxels]:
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
