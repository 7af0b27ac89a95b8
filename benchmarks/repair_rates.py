"""How much `sbtool repair` brings back from damaged copies of real databases, and how honest its report is.

    python -m benchmarks.repair_rates [--seeds N] [--each] [FILE...]

Without files it takes every BTreeDB5 file of the corpus. A pair counts if no byte of its leaf was damaged,
and has come back only if its current value has.
"""

import argparse
import json
import random
import tempfile
from collections import Counter
from pathlib import Path

from sbtool.core.errors import FormatError
from sbtool.core.files.safe_write import Destination
from sbtool.core.parallel import parallel_map
from sbtool.documents.repair import repair
from tests.games.starbound.btree_rules import read_leaves
from tests.samples import damaged as harm
from tests.samples.starbound import read_pairs
from tests.support import CORPUS

SECTOR = 4096


def zero_sectors(data, rng):
    """What a failing disk does. Its sectors straddle the blocks."""
    for sector in rng.sample(range(1, len(data) // SECTOR), max(len(data) // SECTOR // 50, 1)):
        data = harm.patched(data, sector * SECTOR, bytes(SECTOR))
    return data


FIXED = {
    "header zeroed": harm.without_header,
    "root zeroed": harm.without_root,
    "last fifth cut off": harm.cut,
    "header and root zeroed": lambda data: harm.without_header(harm.without_root(data)),
    "root and free list zeroed": lambda data: harm.without_root(harm.without_free_list(data)),
    "header and free list zeroed": lambda data: harm.without_header(harm.without_free_list(data)),
    "header zeroed, last fifth cut off": lambda data: harm.without_header(harm.cut(data)),
}
SEEDED = {
    "2% of blocks zeroed": lambda data, rng: harm.scattered(data, 0.02, rng),
    "2% of blocks junk": lambda data, rng: harm.scattered(data, 0.02, rng, rng.randbytes),
    "2% of 4 kB sectors zeroed": zero_sectors,
    "20 bits flipped": lambda data, rng: harm.with_flipped_bits(data, 20, rng),
    "header, root and 2% junk": lambda data, rng: harm.without_header(
        harm.scattered(harm.without_root(data, rng.randbytes), 0.02, rng, rng.randbytes), rng.randbytes
    ),
}


def measure(case):
    path, damage, seed = case
    sound = path.read_bytes()
    broken = FIXED[damage](sound) if damage in FIXED else SEEDED[damage](sound, random.Random(seed))
    found, statuses = run_repair(broken)
    counts, current = Counter(), {}
    for blocks, pairs in read_leaves(sound):
        spans = (
            slice(harm.HEADER + block * harm.BLOCK, harm.HEADER + (block + 1) * harm.BLOCK)
            for block in blocks
        )
        kind = "surviving" if all(sound[span] == broken[span] for span in spans) else "hit"
        counts[kind] += len(pairs)
        counts[f"{kind} back"] += sum(found.get(key) == value for key, value in pairs)
        current.update(pairs)
    for key, value in found.items():
        if current.get(key) != value and statuses[key.hex()] != "rebuilt":
            counts["stale" if key in current else "deleted"] += 1
            counts["unreported"] += statuses[key.hex()] != "uncertain"
    return counts


def run_repair(broken):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_bytes(broken)
        try:
            written, report = repair(Path(folder, "in"), Destination(Path(folder, "out")))
        except FormatError:
            return {}, {}
        return read_pairs(written.path), {part["key"]: part["status"] for part in report.to_json()["parts"]}


def share(counts, kind):
    return counts[f"{kind} back"] / counts[kind] if counts[kind] else None


def print_row(label, runs):
    total = sum(runs, Counter())
    worst = min(
        filter(lambda rate: rate is not None, (share(run, "surviving") for run in runs)), default=None
    )
    rates = (
        "-" if rate is None else f"{rate:.2%}"
        for rate in (share(total, "surviving"), worst, share(total, "hit"))
    )
    numbers = (f"{total[name]:,}" for name in ("stale", "deleted", "unreported"))
    print("|", " | ".join([label, f"{total['surviving']:,}", *rates, *numbers]), "|", flush=True)


def corpus_databases():
    expected = json.loads((CORPUS / "starbound" / "expected.json").read_text("utf-8"))
    return [
        CORPUS / "starbound" / name for name, facts in expected.items() if facts.get("format") == "BTreeDB5"
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument(
        "--seeds", type=int, default=5, help="runs of each random kind of damage on each file"
    )
    parser.add_argument("--only", default="", help="the kinds of damage whose names hold this text")
    parser.add_argument("--each", action="store_true", help="also print a row for each file")
    options = parser.parse_args()
    files = options.files or corpus_databases()
    print("| damage | pairs | back | worst run | back from hit leaves | stale | deleted | unreported |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for damage in (name for name in [*FIXED, *SEEDED] if options.only in name):
        cases = [
            (file, damage, seed) for file in files for seed in range(1 if damage in FIXED else options.seeds)
        ]
        runs = list(parallel_map(measure, cases))
        print_row(damage, runs)
        for file in files if options.each else ():
            print_row(file.name, [run for case, run in zip(cases, runs, strict=True) if case[0] == file])


if __name__ == "__main__":
    main()
