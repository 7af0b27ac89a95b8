"""Exported characters, the files of a backup store, and the save folder itself.

A mutated manifest may name any folder, so whatever would change one runs with --dry-run.
"""

import hashlib
from pathlib import Path

from fuzz.harness import run
from fuzz.layers import as_text, cases, zip_members
from tests.samples.starbound import HERO_UUID
from tests.samples.starmade import zipped

PLACES = "--dir storage --store backups"
IMPORT = (
    f"save import FILE --name Twin --dry-run {PLACES}",
    f"save import FILE --force --dry-run --json {PLACES}",
)
STORE = tuple(
    f"save {command} {PLACES}"
    for command in (
        "history",
        "history --json",
        "list",
        "verify --json",
        "backup --dry-run",
        "prune --keep-daily 1 --keep-weekly 1 --dry-run",
        "restore latest --dry-run",
        "restore latest --character Hero --dry-run --json",
        "restore latest --to out/restored --dry-run",
    )
)
CHARACTER = tuple(
    f"save {command} {PLACES}"
    for command in (
        "list --json",
        "clone Hero --name Twin --dry-run",
        "swap-ships Hero Nova --dry-run",
        "export Hero -o out/hero.zip",
    )
)


def manifest_body(data):
    """As one JSON value, so that it is mutated value by value."""

    def wrap(text):
        facts, start, entries = text.removesuffix(b"]}").partition(b',"entries":[')
        body = facts + start + b"\n" + entries + b"\n"
        return body + b'],"checksum":"%s"}\n' % hashlib.sha256(body).hexdigest().encode()

    yield "values", data[: data.rindex(b',"checksum"')].replace(b"\n", b"") + b"}", wrap


def make_cases():
    run(f"save export Hero -o hero.zip {PLACES}")
    run(f"save backup {PLACES}")
    own_files = sorted(Path("storage").rglob(f"{HERO_UUID}.*"))
    # Without the export's list of hashes, a changed member gets as far as its parser.
    Path("plain.zip").write_bytes(zipped({file.name: file.read_bytes() for file in own_files}))
    return [
        *cases("hero.zip", IMPORT, zip_members),
        *cases("plain.zip", IMPORT, zip_members),
        *cases("backups/store.json", STORE),
        *cases(next(Path("backups/snapshots").iterdir()), STORE, manifest_body),
        *cases("storage/player/metadata", CHARACTER),
        *cases(f"storage/player/{HERO_UUID}.player", CHARACTER, as_text("sbvj decode", "sbvj encode")),
        *cases(f"storage/player/{HERO_UUID}.shipworld", CHARACTER, as_text("world dump", "world build")),
    ]
