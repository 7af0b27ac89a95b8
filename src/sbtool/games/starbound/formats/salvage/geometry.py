"""Working out a lost header from the blocks, and telling whether a surviving one can be believed."""

from __future__ import annotations

import itertools
from collections import Counter

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.games.starbound.formats import celestial
from sbtool.games.starbound.formats.btree import header as layout
from sbtool.games.starbound.formats.btree.header import Header, TreeRoot
from sbtool.games.starbound.formats.btree.reader import BTree, Leaf
from sbtool.games.starbound.formats.btree.tolerant_walk import walk
from sbtool.games.starbound.formats.btree.writer import require_writable
from sbtool.games.starbound.formats.salvage.carving import inflates
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.reader import DATABASE_NAME

NO_ROOT = TreeRoot(layout.NIL, False, layout.NIL, 0)

_NAMES = {keys.KEY_SIZE: DATABASE_NAME, celestial.KEY_SIZE: celestial.DATABASE_NAME}
_MARKS = (layout.LEAF_MARK, layout.INDEX_MARK, layout.FREE_MARK)
_BLOCK_SIZES = (layout.USUAL_BLOCK_SIZE, 512, 1024, 4096, 8192)
_SAMPLES = 2000
_LEAVES_TRIED = 200


def find_header(source: Source) -> Header | None:
    """The file's header, with whatever the blocks contradict put right. None if this is no database."""
    if source.head(8).startswith(layout.MAGICS[1:]):
        require_writable(layout.read_header(source).format, source.name)
    stored = _stored_header(source)
    if stored and _is_usual(stored):
        return stored
    guessed = _guess_header(source)
    if stored is None or guessed is None:
        return _with_readable_name(stored) if stored else guessed
    # A sound database of another shape is told by its size field, and by a tree that reads whole.
    if _votes(source, stored) >= _votes(source, guessed) or _reads(BTree(source, stored)):
        return _with_readable_name(stored)
    return guessed._replace(root=stored.root, other_root=stored.other_root)


def stated_blocks(header: Header, root: TreeRoot) -> int | None:
    """How many blocks the file had at the commit of `root`; None if that slot makes no sense."""
    count, rest = divmod((root.file_size or 0) - header.header_size, header.block_size)
    has_free_list = root.free_list < count or root.free_list == header.nil
    return count if not rest and root.block < count < layout.NIL and has_free_list else None


def _stored_header(source: Source) -> Header | None:
    """The header, even without its magic number, if a slot vouches for it."""
    head = source.head(layout.HEADER_SIZE)
    magic = layout.MODERN.encode()
    try:
        header = layout.read_header(Source.from_bytes(magic + head[len(magic) :], source.name))
    except FormatError:
        return None
    return header if head.startswith(magic) or stated_blocks(header, header.root) else None


def _is_usual(header: Header) -> bool:
    is_known = _NAMES.get(header.key_size) == header.name and header.block_size == layout.USUAL_BLOCK_SIZE
    return is_known and stated_blocks(header, header.root) is not None


def _reads(tree: BTree) -> bool:
    return stated_blocks(tree.header, tree.root) is not None and not any(
        node.damage for node in walk(tree, bytearray(tree.block_count))
    )


def _with_readable_name(header: Header) -> Header:
    """Put back a name that is blank or junk, or one byte away from the usual."""
    usual = _NAMES.get(header.key_size, header.name)
    wrong = sum(ours != theirs for ours, theirs in itertools.zip_longest(header.name, usual))
    is_junk = not (header.name and header.name.isprintable())
    return header._replace(name=usual) if is_junk or (wrong == 1 and usual not in header.name) else header


def _guess_header(source: Source) -> Header | None:
    # The header may have been cut off rather than overwritten.
    shapes = itertools.product((layout.HEADER_SIZE, 0), _BLOCK_SIZES, _NAMES.items())
    headers = [
        Header(layout.MODERN, name, key_size, block_size, NO_ROOT, None, header_size)
        for header_size, block_size, (key_size, name) in shapes
    ]
    votes = Counter({header: _votes(source, header) for header in headers})
    best, count = votes.most_common(1)[0]
    return best if count else None


def _votes(source: Source, header: Header) -> float:
    """How well a geometry fits the blocks."""
    tree = BTree(source, header)
    sample = range(0, tree.block_count, tree.block_count // _SAMPLES + 1 | 1)
    marks = {block: source.read(header.block_offset(block), 2) for block in sample}
    leaves = [block for block, mark in marks.items() if mark == layout.LEAF_MARK]
    if not leaves:
        return 0
    share = sum(mark in _MARKS for mark in marks.values()) / len(marks)
    tried = leaves[:: len(leaves) // _LEAVES_TRIED + 1]
    if not any(_starts_leaf(tree, block) for block in tried):
        return 0
    # Half the true block size finds a mark half as often, and twice the size finds half as many.
    return share * share * tree.block_count


def _starts_leaf(tree: BTree, block: int) -> bool:
    try:
        first = next(iter(Leaf(tree, block, bytearray(tree.block_count))), None)
    except FormatError:
        return False
    return first is not None and inflates(first.value)
