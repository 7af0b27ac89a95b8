"""Count a blueprint's blocks with zlib and numpy alone. It knows only smd2 files, and checks nothing."""

import json
import struct
import sys
import zlib
from pathlib import Path

import numpy as np


def count_blocks(folder):
    total = np.zeros(2048, np.int64)
    for file in Path(folder, "DATA").glob("*.smd2"):
        data = file.read_bytes()
        index = np.frombuffer(data, ">i4", 8192, 4).reshape(-1, 2)
        for sector in index[(index[:, 0] >= 0) & (index[:, 1] > 0), 0].tolist():
            start = 65540 + 5120 * sector
            start += 22 if data[start] >= 0x80 else 21
            (size,) = struct.unpack_from(">i", data, start)
            words = zlib.decompress(data[start + 4 : start + 4 + size])
            total += np.bincount(np.ndarray(4096, ">u2", words, 1, (3,)) & 0x7FF, minlength=2048)
    return {block_id: count for block_id, count in enumerate(total.tolist()) if block_id and count}


if __name__ == "__main__":
    print(json.dumps([{"id": block_id, "count": n} for block_id, n in count_blocks(sys.argv[1]).items()]))
