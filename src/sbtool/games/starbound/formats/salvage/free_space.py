"""Which blocks were free at the last commit: that tells a stale leaf from one that lost its index."""

from __future__ import annotations

import itertools
from typing import NamedTuple

from sbtool.games.starbound.formats.btree.tolerant_walk import FreeList, read_free_list
from sbtool.games.starbound.formats.salvage.blocks import BLANK, FREE_LIST, INDEX, JUNK, LEAF, BlockGraph
from sbtool.games.starbound.formats.salvage.geometry import stated_blocks

# The game appends the head of each new list, so the live one is among the last.
_HEADS_TRIED = 8


class FreeSpace(NamedTuple):
    #: One byte a block: whether it is known to be free.
    is_free: bytearray
    #: Whether every other block is therefore in use.
    is_complete: bool
    #: Whether a block is on the newest list that survives, which may be of an earlier commit.
    was_free: bytearray


def find_free_space(blocks: BlockGraph, reached: bytearray) -> FreeSpace:
    """`reached` has the blocks of the live tree, which no list of its commit may name."""
    tree = blocks.tree
    stated = stated_blocks(tree.header, tree.root)
    if stated is not None:
        live = read_free_list(tree, tree.root.free_list)
        is_free = _flags(blocks, live)
        # What lies past the stated size was written, and never committed.
        is_free[stated:] = b"\1" * len(is_free[stated:])
        if not _names_any(live, reached, blocks):
            is_complete = live.damage is None
            return FreeSpace(is_free, is_complete, is_free if is_complete else _newest(blocks, is_free))
    nothing = bytearray(blocks.count)
    if stated is None:
        for head in [*_heads(blocks, nothing), tree.header.nil]:
            candidate = read_free_list(tree, head)
            is_free = _flags(blocks, candidate)
            if not _names_any(candidate, reached, blocks) and _is_live(blocks, candidate, is_free):
                return FreeSpace(is_free, True, is_free)
    return FreeSpace(nothing, False, _newest(blocks, nothing))


def _heads(blocks: BlockGraph, is_free: bytearray) -> list[int]:
    return [block for block in blocks.of_kind(FREE_LIST) if not is_free[block]][: -_HEADS_TRIED - 1 : -1]


def _newest(blocks: BlockGraph, is_free: bytearray) -> bytearray:
    head = next(iter(_heads(blocks, is_free)), blocks.tree.header.nil)
    return _flags(blocks, read_free_list(blocks.tree, head))


def _flags(blocks: BlockGraph, free: FreeList) -> bytearray:
    flags = bytearray(blocks.count)
    for block in itertools.chain(free.chain, free.listed):
        if block < blocks.count:
            flags[block] = True
    return flags


def _names_any(free: FreeList, reached: bytearray, blocks: BlockGraph) -> bool:
    # Damage can lead the live tree into a free block or two; a wrong list names many, or an index.
    named = [block for block in free.listed if block < blocks.count and reached[block]]
    return any(blocks.kinds[block] == INDEX for block in named) or len(named) > _HEADS_TRIED


def _is_live(blocks: BlockGraph, free: FreeList, is_free: bytearray) -> bool:
    """Whether the blocks that a list leaves over can be one tree, with no room for a newer list."""
    if free.damage or any(not is_free[block] for block in blocks.of_kind(FREE_LIST)):
        return False
    if free.chain:
        newer_may_be_lost = any(
            not is_free[block] and block > free.chain[0] for block in blocks.of_kind(BLANK, JUNK)
        )
        is_cut = blocks.has_stump or any(block >= blocks.count for block in free.listed)
        if newer_may_be_lost or is_cut:
            return False
    has_parent = bytearray(is_free)
    for block in blocks.of_kind(LEAF, INDEX):
        for target in () if is_free[block] else blocks.targets(block):
            if target >= blocks.count:
                if free.chain and blocks.kinds[block] == INDEX:
                    return False
            # A block whose end is zeroed points to block 0.
            elif has_parent[target] and target:
                return False
            else:
                has_parent[target] = True
    return True
