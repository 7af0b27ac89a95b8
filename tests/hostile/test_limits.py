"""Each limit refuses quickly, in a process that has little memory and time."""

import gzip
import os
import struct
import subprocess
import sys
import zlib
from pathlib import Path

import pytest

from sbtool.games.starbound.formats.sbon import encode_vlq
from sbtool.games.starmade.formats.region import FILLED, PALETTE
from tests.hostile import bombs
from tests.hostile.bombs import HUGE, MB
from tests.samples import assets, saves, starbound, starmade
from tests.support import SBTOOL, sbtool

resource = pytest.importorskip("resource")
pytestmark = [
    pytest.mark.exhaustive,
    pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory"),
]

CPU_SECONDS = 10
# Python with numpy and Pillow takes a third of this.
MEMORY_MB = 384
TILES = encode_vlq(1) + encode_vlq(418) + bytes(1024 * 31)


def capped(command, memory_mb=MEMORY_MB, **limits):
    def set_caps():
        resource.setrlimit(resource.RLIMIT_AS, (memory_mb * MB,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS,) * 2)

    settings = os.environ | {f"SBTOOL_MAX_{name}": str(value) for name, value in limits.items()}
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    return subprocess.run([*SBTOOL, *command.split()], env=settings, preexec_fn=set_caps, **options)


def assert_refused(result, problem, exit_code=3):
    assert problem in result.stderr
    assert result.returncode == exit_code


def by_name(table):
    return pytest.mark.parametrize("name", table)


NESTED = {
    "a.player": bombs.nested_sbvj,
    "a.nbt": bombs.nested_nbt,
    "a.ent": bombs.nested_tags,
    "a.snbt": bombs.nested_snbt,
    "a.json": lambda depth: bombs.nested_json(3 * depth + 16),
}


@by_name(NESTED)
def test_endless_nesting_is_refused(name):
    Path(name).write_bytes(NESTED[name](100_000))

    assert_refused(capped(f"dump {name}"), "nested deeper than 512 levels")


@by_name(NESTED)
def test_every_verb_copes_with_the_deepest_value_and_one_more_needs_the_variable(name):
    Path(name).write_bytes(NESTED[name](512))
    for arguments in (["dump"], ["check"], ["find", "a"], ["diff", name]):
        sbtool(*arguments, name)

    Path(name).write_bytes(NESTED[name](513))
    assert "raise SBTOOL_MAX_DEPTH" in sbtool("dump", name, exit_code=3).stderr
    assert capped(f"dump {name}", DEPTH=513).returncode == 0


def test_the_default_inflate_limit_stops_a_gigabyte():
    Path("a.dat").write_bytes(bombs.gzipped_zeros(1024, bombs.nbt(7, struct.pack(">i", HUGE))))

    assert_refused(capped("info a.dat", memory_mb=768), "inflates to more than 256 MB")


INFLATING = {
    "a.ent": lambda: bombs.gzipped_zeros(500, b"\x0d\0\x01a"),
    "a.world": lambda: bombs.world({(2, 0, 0): bombs.zeros(500)}),
    "r.0.0.mca": lambda: bombs.region(bombs.zeros(500)),
    "r.1.0.mca": lambda: bombs.region(b"LZ4Block\x2f" + struct.pack("<III", 1, 32 * MB, 0) + b"\0", method=4),
    "a.sment": lambda: bombs.zip_claiming(2**32 - 2, "a/header.smbph"),
}


@by_name(INFLATING)
def test_no_container_inflates_past_the_limit(name):
    Path(name).write_bytes(INFLATING[name]())

    assert_refused(capped(f"dump {name}", INFLATE_MB=8), "inflates to more than 8 MB")


CLAIMS = {
    "list.player": (lambda: bombs.sbvj(b"\x06" + encode_vlq(HUGE)), f"list claims {HUGE} items"),
    "text.player": (lambda: bombs.sbvj(b"\x05" + encode_vlq(2**62)), f"string needs {2**62} bytes"),
    "array.nbt": (lambda: bombs.nbt(12, struct.pack(">i", HUGE)), f"claims {HUGE} items"),
    "list.nbt": (lambda: bombs.nbt(9, struct.pack(">Bi", 10, HUGE)), f"claims {HUGE} items"),
    "nothings.ent": (lambda: bombs.tag_file(12, struct.pack(">Bi", 0, HUGE)), f"cannot hold {HUGE} items"),
    "blocks.smtpl": (lambda: b"\4" + bytes(24) + struct.pack(">i", HUGE), f"claims {HUGE} items"),
    "palette.smd3": (lambda: bombs.segment(PALETTE, struct.pack(">ii", 5, HUGE)), f"palette claims {HUGE}"),
    "segment.smd3": (lambda: bombs.segment_of_zeros(40), "holds too many blocks"),
    "entities.world": (lambda: bombs.world({(2, 0, 0): zlib.compress(encode_vlq(HUGE))}), f"claims {HUGE}"),
    "block.world": (lambda: b"BTreeDB5" + HUGE.to_bytes(4) + bombs.world({})[12:], f"blocks of {HUGE} bytes"),
    "files.pak": (lambda: b"SBAsset6" + (16).to_bytes(8) + b"INDEX\0" + encode_vlq(HUGE), f"claims {HUGE}"),
    "r.0.0.mca": (
        lambda: bombs.region(b"")[:8192] + HUGE.to_bytes(4) + b"\2".ljust(4092, b"\0"),
        str(HUGE)[:9],
    ),
}


@by_name(CLAIMS)
def test_a_count_that_the_file_cannot_hold_allocates_nothing(name):
    make, problem = CLAIMS[name]
    Path(name).write_bytes(make())

    assert_refused(capped(f"dump {name}"), problem)


MANY_VALUES = {
    "a.world": lambda count: bombs.world({(2, 0, 0): zlib.compress(b"\1\1A\0" + bombs.many_nulls(count), 1)}),
    "a.dat": bombs.many_compounds,
    "a.ent": lambda count: gzip.compress(b"\x0c\0\x01a" + struct.pack(">Bi", 13, count) + bytes(count), 1),
}


@by_name(MANY_VALUES)
def test_a_few_kilobytes_cannot_become_millions_of_values(name):
    Path(name).write_bytes(MANY_VALUES[name](10_000_001))

    assert_refused(capped(f"dump {name}"), "holds more than 10,000,000 values")


@pytest.mark.parametrize(
    ("command", "member"),
    [
        ("dump", "sector.cfg"),
        ("dump", "a/modmappings.smbmm"),
        ("save import --dir storage", "sbtool-export.json"),
    ],
)
def test_text_in_an_archive_cannot_become_millions_of_values(command, member):
    saves.populate(Path())
    beside = {"a/header.smbph": b"", "a.player": b""} if member != "sector.cfg" else {}
    Path("a.zip").write_bytes(starmade.zipped({member: b"[" + b"[],\n" * 2_500_000, **beside}))

    assert_refused(capped(f"{command} a.zip"), "is text of more than 10,000,000 bytes")


def test_a_patch_cannot_double_a_file_for_ever():
    starbound.write_player(Path("a.player"))
    Path("a.patch").write_bytes(bombs.doubling_patch(60))

    assert_refused(capped("set a.player --patch a.patch", VALUES=500_000), "adds more than 500,000 values")


def test_a_mod_whose_patch_doubles_for_ever_is_passed_over():
    files = {"/a.material": assets.material(8, "dirt"), "/a.material.patch": bombs.doubling_patch(60)}
    assets.write_mod_folder(Path("mod"), files, name="mod")
    Path("a.world").write_bytes(bombs.world({(1, 0, 0): zlib.compress(TILES)}))

    result = capped("world tiles a.world --count foreground_material --assets mod", VALUES=500_000)

    assert_refused(result, "adds more than 500,000 values", exit_code=0)


@pytest.mark.parametrize(
    "text", [b"[" + b"/* " * 300_000, b'[x, "' + b'\\"' * 300_000], ids=["comment", "string"]
)
def test_text_that_never_closes_is_searched_once(text):
    Path("a.json").write_bytes(text)

    assert_refused(capped("dump a.json"), "line 1, column 2: not JSON")


@pytest.mark.parametrize(
    "command",
    ["dump", "world render -o a.png", "world tiles --rect 0,0,2000000000,2000000000 --count liquid"],
)
def test_a_huge_world_costs_only_its_stored_regions(command):
    Path("a.world").write_bytes(bombs.world({(1, 0, 0): zlib.compress(TILES)}, HUGE, HUGE))

    assert capped(f"{command} a.world").returncode == 0


@pytest.mark.parametrize("command", ["render -o a.html", "export -o a.tmj"])
def test_regions_that_lie_far_apart_are_not_drawn_with_all_between(command):
    regions = dict.fromkeys([(1, 0, 0), (1, 30_000, 30_000)], zlib.compress(TILES))
    Path("a.world").write_bytes(bombs.world(regions, HUGE, HUGE))

    assert_refused(capped(f"world {command} a.world"), "SBTOOL_MAX_MEGAPIXELS", exit_code=2)


@pytest.mark.parametrize(
    "command",
    [
        "world render garden.world --rect 0,0,128,128 --scale 16 -o a.png",
        "world export garden.world --rect 0,0,128,1024 -o a.tmj",
        "starmade render solid.smd3 --view top --size 320 -o a.png",
    ],
)
def test_one_variable_moves_every_limit_on_pictures(command):
    starbound.populate(Path())
    solid = [((32 * x, 0, 0), 6, FILLED, starmade.word(starmade.HULL).to_bytes(4)) for x in range(5)]
    Path("solid.smd3").write_bytes(starmade.smd3(solid))

    assert_refused(capped(command, MEGAPIXELS=1), "raise SBTOOL_MAX_MEGAPIXELS", exit_code=2)
    sbtool(*command.split())


def thousand_regions(kind, start):
    """Half a megabyte each, and all different, so that keeping them would pass the cap."""
    deflater = zlib.compressobj(1)
    shared = deflater.compress(start + bytes(MB // 2))
    endings = (
        (copy := deflater.copy()).compress(number.to_bytes(2)) + copy.flush() for number in range(1000)
    )
    return bombs.world({(kind, *divmod(number, 32)): shared + end for number, end in enumerate(endings)})


@pytest.mark.parametrize("command", ["check -j 1", "world tiles --count liquid", "world render -o a.png"])
def test_memory_stays_flat_over_a_thousand_bloated_regions(command):
    Path("a.world").write_bytes(thousand_regions(1, TILES))

    result = capped(f"{command} a.world", memory_mb=256, INFLATE_MB=1)

    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize(
    "command", ["find -j 1 -E . a.world", "diff -j 1 a.world b.world", "world render -o a.png a.world"]
)
def test_damaged_values_are_not_kept_with_their_errors(command):
    for name, start in (("a.world", b"\1"), ("b.world", b"\2")):
        Path(name).write_bytes(thousand_regions(1 if "render" in command else 2, start + b"\0\0\x09"))

    assert_refused(capped(command, memory_mb=256, INFLATE_MB=1), "key 0")


def test_the_docks_of_a_blueprint_share_the_inflate_limit():
    header = starmade.scout_files()["Scout/header.smbph"] + bytes(MB // 2)
    files = starmade.scout_files() | {f"Scout/ATTACHED_{n}/header.smbph": header for n in range(5)}
    Path("a.sment").write_bytes(starmade.zipped(files))

    assert_refused(
        capped("dump a.sment", INFLATE_MB=1), "with the parts before it: inflates to more than 1 MB"
    )


@pytest.mark.parametrize("command", ["check -j 1", "find -j 1 diamond", "info"])
def test_memory_stays_flat_when_every_slot_of_a_region_is_bloated(command):
    # Its array is one byte short, so each slot also leaves an error behind.
    chunk = b"\x0a\0\0\x07\0\x07diamond" + (MB // 2 + 1).to_bytes(4) + bytes(MB // 2)
    Path("r.0.0.mca").write_bytes(bombs.region(zlib.compress(chunk), slots=1024))

    result = capped(f"{command} r.0.0.mca", memory_mb=256, INFLATE_MB=1)

    assert result.returncode == (1 if "check" in command else 3), result.stderr[-200:]
