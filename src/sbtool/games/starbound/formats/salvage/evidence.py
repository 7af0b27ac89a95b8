"""Everything that survives in a file, and how far each part can be trusted."""

from __future__ import annotations

import itertools
from bisect import bisect_left, bisect_right
from collections.abc import Callable

from sbtool.games.starbound.formats.btree.header import NIL
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.btree.tolerant_walk import KeyRange, TreeNode, walk
from sbtool.games.starbound.formats.salvage.blocks import INDEX, LEAF, BlockGraph
from sbtool.games.starbound.formats.salvage.free_space import find_free_space
from sbtool.games.starbound.formats.salvage.geometry import stated_blocks
from sbtool.games.starbound.formats.salvage.runs import Certainty, PairRun, Scanner


class Evidence:
    """What survives in a file.

    `is_lasting` says of a key that the game never deletes it, so that a leaf without it is older.
    """

    def __init__(self, tree: BTree, is_lasting: Callable[[bytes], bool]) -> None:
        self.tree = tree
        #: Every run of pairs, by first key.
        self.runs: list[PairRun] = []
        #: The nodes of the live tree that did not read whole, without their pairs.
        self.broken: list[TreeNode] = []
        self._blocks = BlockGraph(tree)
        self._claimed = bytearray(tree.block_count)
        self._reached = bytearray(tree.block_count)
        self._walk_live_tree()
        self._free = find_free_space(self._blocks, self._reached)
        self._weigh(*self._scan(is_lasting))
        self.runs.sort()
        is_accounted_for = self._is_accounted_for()
        #: The broken nodes under which a key may have vanished without a trace, in key order.
        self.gaps = [node for node in self.broken if node.is_leaf or not is_accounted_for]

    def _walk_live_tree(self) -> None:
        for node in walk(self.tree, self._reached):
            if node.damage:
                self.broken.append(node._replace(pairs=[]))
                self._add_broken_leaf(node)
            elif node.pairs:
                self.runs.append(
                    PairRun(node.pairs[0].key, node.pairs[-1].key, node.block, (), Certainty.REACHED)
                )
                self._claim_leaf(node.block)

    def _claim_leaf(self, block: int) -> None:
        while block != NIL:
            self._claimed[block] = True
            block = self._blocks.pointers[block]

    def _add_broken_leaf(self, node: TreeNode) -> None:
        keys = [b"", *(pair.key for pair in node.pairs)]
        # Of two keys in the wrong order, either may be the damaged one.
        clashing = {key for pair in itertools.pairwise(keys) if pair[0] >= pair[1] for key in pair}
        doubtful = {key for key in keys if key in clashing or not node.span.holds(key)}
        for certainty, is_doubtful in ((Certainty.REACHED, False), (Certainty.MISPLACED, True)):
            if pairs := [pair[:2] for pair in node.pairs if (pair.key in doubtful) == is_doubtful]:
                self.runs.append(PairRun.of_pieces(node.block, pairs, certainty))

    def _scan(self, is_lasting: Callable[[bytes], bool]) -> tuple[list[PairRun], set[int]]:
        """The runs that the live root does not reach, and the blocks of those that are provably old."""
        scanner = Scanner(self._blocks, self._claimed, self._free.is_free)
        runs, counts, lasting = [], [], set()
        for run, keys in scanner.whole_leaves():
            own = list(filter(is_lasting, keys))
            runs.append(run)
            counts.append(len(own))
            lasting.update(own)
        known = sorted(lasting)
        outgrown = {
            run.block
            for run, count in zip(runs, counts, strict=True)
            if bisect_right(known, run.last_key) - bisect_left(known, run.first_key) > count
        }
        return [*runs, *scanner.fragments()], outgrown

    def _weigh(self, runs: list[PairRun], outgrown: set[int]) -> None:
        previous = self._previous_blocks()
        vouched = self._vouched_leaves(runs, outgrown, previous)
        self._trusts_free_list = self._free.is_complete and not self._overlap(runs)
        header = self.tree.header
        previous_size = header.other_root and stated_blocks(header, header.other_root)

        def merit_of(block: int) -> tuple[int, ...]:
            return (
                self._reached[block],
                vouched.get(block, 0),
                block >= (previous_size or NIL),
                block not in outgrown,
                previous[block],
                not self._free.was_free[block],
                # The game takes the lowest free block first.
                -block if self._free.was_free[block] else block,
            )

        for run in runs:
            block = min(run.block, self._blocks.count - 1)
            if self._is_free(run.block):
                certainty = Certainty.PREVIOUS if previous[block] else Certainty.STALE
            else:
                certainty = Certainty.UNFREED if self._trusts_free_list else Certainty.UNPROVEN
            # A file that ends inside its first block has one run, and no blocks to judge it by.
            merit = merit_of(block) if self._blocks.count else ()
            self.runs.append(run._replace(certainty=certainty, merit=merit))

    def _is_free(self, block: int) -> bool:
        # No list covers the stump of a block at the end of the file.
        return block >= self._blocks.count or bool(self._free.is_free[block])

    def _overlap(self, runs: list[PairRun]) -> bool:
        """Whether two leaves that are both said to be in use cover the same keys."""
        used = sorted(run for run in runs if not run.pieces and not self._is_free(run.block))
        return any(left.last_key >= right.first_key for left, right in itertools.pairwise(used))

    def _previous_blocks(self) -> bytearray:
        """The blocks of the commit before the last."""
        tree, other = self.tree, self.tree.header.other_root
        visited = bytearray(tree.block_count + 1)
        if other and stated_blocks(tree.header, other):
            for node in walk(BTree(tree.source, tree.header, other), visited):
                if node.block < tree.block_count and node.pairs and not node.span.holds(node.pairs[0].key):
                    visited[node.block] = False
        return visited

    def _vouched_leaves(self, runs: list[PairRun], outgrown: set[int], previous: bytearray) -> dict[int, int]:
        """The children of the cut-off indexes that nothing shows to be old: 2 for the likelier, else 1."""
        leaves = {run.block: run for run in runs if not run.pieces}

        def fits(child: int, span: KeyRange) -> bool:
            if run := leaves.get(child):
                is_old = child in outgrown or self._is_free(child)
                return not is_old and span.holds(run.first_key) and span.holds(run.last_key)
            return child >= self._blocks.count or not (
                self._claimed[child] or self._blocks.kinds[child] > LEAF
            )

        vouched: dict[int, int] = {}
        for block in self._blocks.of_kind(INDEX):
            is_known = self._reached[block] or previous[block] or self._is_free(block)
            index = None if is_known else self._blocks.index(block)
            if index and index.level == 0:
                spans = map(KeyRange, [b"", *index.keys], [*index.keys, None])
                if all(map(fits, index.children, spans)):
                    # An index that is whole, in a block that an older list calls free, came after that list.
                    weight = 1 + self._free.was_free[block]
                    vouched |= {child: max(weight, vouched.get(child, 0)) for child in index.children}
        return vouched

    def _is_accounted_for(self) -> bool:
        """Whether every block in use is a whole leaf, an index, or named by one of the broken nodes."""
        blocks = self._blocks
        stated = stated_blocks(self.tree.header, self.tree.root)
        if not self._trusts_free_list or (stated or 0) > blocks.count or (not stated and blocks.has_stump):
            return False
        named = {node.block for node in self.broken}
        unknown = [
            block
            for block in range(blocks.count)
            if not (
                self._claimed[block] or self._free.is_free[block] or self._reached[block] or block in named
            )
        ]
        targets = [target for block in unknown for target in blocks.targets(block)]
        return (
            all(blocks.kinds[block] == INDEX for block in unknown)
            and all(target < blocks.count for target in targets)
            # Without a header, only an index shows that no leaf was cut off the end.
            and bool(stated or unknown or len(self.runs) == 1)
        )
