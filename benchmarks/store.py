"""The space that histories of play take, against restic's; and restoring from patches, against a copy."""

import shutil
import sys

from benchmarks import histories
from benchmarks.backup import plain_copy, size_of, without
from benchmarks.harness import Command, race, sbtool
from benchmarks.inputs import CORPUS

MOST_AT_FIRST, MOST_GROWTH = 1.1, 0.8
_HASHING = "import hashlib, sys; [hashlib.file_digest(open(name, 'rb'), 'sha256') for name in sys.argv[1:]]"


def compare(title, folder, history):
    """Sizes are the bytes of all files, so restic's 256 empty folders do not count against it."""
    live, store, repository = folder / "live", folder / "store", folder / "restic"

    def restic(*words):
        options = ("--quiet", "--no-cache", "--repo", repository)
        Command("restic", *options, *words, settings={"RESTIC_PASSWORD": "benchmark"}).run()

    folder.mkdir()
    restic("init")
    sizes = []
    for _ in history(live):
        sbtool("save", "backup", "--dir", live, "--store", store).run()
        restic("backup", live)
        sizes.append((size_of(store), size_of(repository)))
    sbtool("save", "verify", "--store", store).run()
    print(f"\n{title}: {len(sizes)} states, the last of {size_of(live) / 1e6:.1f} MB", flush=True)
    growth = [last - first for first, last in zip(sizes[0], sizes[-1], strict=True)]
    for name, (ours, theirs), most in (
        ("first backup", sizes[0], MOST_AT_FIRST),
        ("growth", growth, MOST_GROWTH),
    ):
        verdict = "" if ours <= most * theirs else f"  above {most}x"
        both = f"{ours / 1e3:12,.0f} kB, restic {theirs / 1e3:12,.0f} kB"
        print(f"  {name:<16}{both} {ours / theirs:6.2f}x{verdict}")


def run(folder):
    if not shutil.which("restic"):
        print("\nstore: skipped, since restic is not installed", file=sys.stderr)
        return
    for name in ("ship", "minecraft-26") if (CORPUS / "history").is_dir() else ():
        compare(name, folder / name, lambda live, name=name: histories.real(name, live))
    work = folder / "generated"
    compare("a generated universe", work, histories.generated)

    live, copy, fresh, restored = (work / name for name in ("live", "copy", "fresh", "restored"))
    restore = ("save", "restore", "latest", "--dir", live, "--store", work / "store", "--to", restored)
    sides = {
        "cp -r and sync": plain_copy(live, copy),
        "start-up alone": sbtool("save", "backup", "--help"),
        "SHA-256 alone, one core": Command(sys.executable, "-c", _HASHING, *live.rglob("*.world")),
        "first backup": sbtool("save", "backup", "--dir", live, "--store", fresh, prepare=without(fresh)),
        "restore from patches": sbtool(*restore, prepare=without(restored)),
    }
    race("its last state", sides, rounds=3)
    Command("diff", "-rq", copy, restored).run()
