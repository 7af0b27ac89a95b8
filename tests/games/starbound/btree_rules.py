"""The rules that the game needs a BTreeDB5 file to keep, checked without any of sbtool's code."""

import struct

NIL = 0xFFFFFFFF


class BrokenRule(AssertionError):
    pass


def require(condition, rule):
    if not condition:
        raise BrokenRule(rule)


def check_rules(data):
    """Raise BrokenRule unless `data` keeps every rule. Gives its pairs."""
    return {key: value for _, pairs in read_leaves(data) for key, value in pairs}


def read_leaves(data):
    """The blocks and the pairs of each leaf, in key order."""
    return _File(data).leaves


class _File:
    def __init__(self, data):
        magic, self.block_size, _, self.key_size, selector = struct.unpack_from(">8sI16sIB", data)
        free, size, root, root_is_leaf = struct.unpack_from(">IqIB", data, 50 if selector else 33)
        require(magic == b"BTreeDB5" and not any(data[67:512]), "the header is well formed")
        require(
            size == len(data) and (size - 512) % self.block_size == 0, "the size field is the file's size"
        )
        self.data, self.root, self.used, self.leaves = data, root, set(), []
        self.leaf(root, b"", None) if root_is_leaf else self.index(root, None, b"", None)
        self.free_list(free)
        require(len(self.used) == (size - 512) // self.block_size, "every block is used or free")

    def use(self, number):
        require(512 + number * self.block_size < len(self.data), "block numbers lie inside the file")
        require(number not in self.used, "no block has two uses")
        self.used.add(number)

    def block(self, number, mark):
        self.use(number)
        start = 512 + number * self.block_size
        require(self.data[start : start + 2] == mark, "levels and the root's flag lead to the right marks")
        return self.data[start + 2 : start + self.block_size]

    def index(self, number, expected_level, low, high):
        body = self.block(number, b"II")
        level, count, first = struct.unpack_from(">BII", body)
        require(expected_level in (None, level), "each index is one level below its parent")
        require(count <= (self.block_size - 11) // (self.key_size + 4), "an index is within its capacity")
        entry = struct.Struct(f">{self.key_size}sI")
        entries = [(low, first), *entry.iter_unpack(body[9 : 9 + count * entry.size])]
        for (start, child), end in zip(entries, [*(key for key, _ in entries[1:]), high], strict=True):
            require(end is None or start < end, "separators ascend")
            self.index(child, level - 1, start, end) if level else self.leaf(child, start, end)

    def leaf(self, first, low, high):
        blocks, payload, number = [], b"", first
        while number != NIL:
            body = self.block(number, b"LL")
            blocks.append(number)
            payload += body[:-4]
            (number,) = struct.unpack(">I", body[-4:])
        pairs, at = [], 4
        for _ in range(struct.unpack_from(">I", payload)[0]):
            key, at, size = payload[at : at + self.key_size], at + self.key_size, 0
            for byte in payload[at : at + 10]:
                at, size = at + 1, size * 128 + byte % 128
                if byte < 128:
                    break
            require(at + size <= len(payload), "pairs lie inside their leaf")
            require(not pairs or pairs[-1][0] < key, "keys ascend")
            require(low <= key and (high is None or key < high), "separators lead to every key")
            pairs.append((key, payload[at : at + size]))
            at += size
        require(len(payload) - at < self.block_size - 6, "a leaf's last block points nowhere")
        require(pairs or first == self.root, "only a root leaf is empty")
        self.leaves.append((blocks, pairs))

    def free_list(self, number):
        while number != NIL:
            body = self.block(number, b"FF")
            number, count = struct.unpack_from(">II", body)
            for listed in struct.unpack_from(f">{count}I", body, 8):
                self.use(listed)
