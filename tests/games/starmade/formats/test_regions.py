import zlib

import lz4.block
import pytest

from sbtool.documents.detect import open_document
from tests.games.starmade.stored import blocks, inspect, pack
from tests.samples.starmade import smd2, smd3, word, zlib_body
from tests.support import sbtool, sbtool_json

ORIGIN = (0, 0, 0)
SOUND = ((32, 0, 0), 6, 1, zlib_body({0: word(598)}))


def lz4_body(words):
    data = b"".join(words.get(place, 0).to_bytes(4, "little") for place in range(32768))
    return pack("i", 22) + lz4.block.compress(data, store_size=False)


def palette_body(shift, palette, indexes):
    cells = [0] * (32768 >> shift)
    for place, index in indexes.items():
        cells[place >> shift] |= index << (32 >> shift) * (place % (1 << shift))
    return pack(f"2i{len(palette)}I{len(cells)}I", shift, len(palette), *palette, *cells)


# Each holds one block at 1,2,3 of its segment, and air that has other bits set.
PLACE16, PLACE32 = 1 + 2 * 16 + 3 * 256, 1 + 2 * 32 + 3 * 1024
WORD_B, WORD_C = 598 | 100 << 11 | 5 << 20, word(598, 5, 100, True)
WORD_D = 598 | 100 << 13 | 1 << 20 | 5 << 21 | 1 << 31
ONE_BLOCK = {
    "smd2 v0": (smd2, 0, 1, zlib_body({0: 1 << 11, PLACE16: 598 | 100 << 11 | 5 << 21}, 16, "big")),
    **{f"smd2 v{v}": (smd2, v, 1, zlib_body({0: 1 << 11, PLACE16: WORD_B}, 16, "big")) for v in (1, 2)},
    "smd3 v2": (smd3, 2, 1, zlib_body({0: 1 << 11, PLACE32: WORD_B}, 32, "big")),
    **{f"smd3 v{v}": (smd3, v, 1, zlib_body({0: 1 << 11, PLACE32: WORD_C})) for v in (3, 4, 5, 6)},
    "lz4": (smd3, 7, 1, lz4_body({0: 1 << 13, PLACE32: WORD_D})),
    **{f"palette {s}": (smd3, 6, 4, palette_body(s, [1 << 11, WORD_C], {PLACE32: 1})) for s in (3, 4, 5)},
    "palette v7": (smd3, 7, 4, palette_body(4, [0, 0, 0, WORD_D], {PLACE32: 3})),
}


@pytest.mark.parametrize("case", ONE_BLOCK)
def test_every_encoding_of_a_segment_gives_the_same_block(case):
    write, *record = ONE_BLOCK[case]

    rows = blocks("-", stdin=write([((-160, 0, 32), *record)]))

    assert rows == [
        {"x": -159, "y": 2, "z": 35, "id": 598, "orientation": 5, "hit_points": 100, "active": True}
    ]


def test_empty_and_filled_segments_count():
    facts = inspect("-", stdin=smd3([(ORIGIN, 6, 2, b""), ((32, 0, 0), 7, 3, pack("I", 5000))]))

    assert (facts["kind"], facts["segments"], facts["dimensions"]) == ("region", 2, [32, 32, 32])
    assert facts["materials"] == [{"id": 5000, "name": None, "count": 32768}]


def test_a_planet_edge_is_counted_whole_with_a_warning():
    result = sbtool("starmade", "blocks", "-", "--count", stdin=smd3([(ORIGIN, 6, 5, pack("I", 73))]))

    assert result.stdout == "73\t32768\n"
    assert "taken as full cubes" in result.stderr


@pytest.mark.parametrize("write", [smd2, smd3])
def test_a_region_without_segments_is_still_one(write):
    assert inspect("-", stdin=write([]))["data_format"] == write.__name__


def test_dump_holds_each_segment_as_columns():
    (segment,) = sbtool_json("dump", "-", stdin=smd3([SOUND]))["segments"]

    assert (segment["slot"], segment["position"], segment["kind"]) == (2185, [32, 0, 0], "compressed")
    assert (segment["blocks"]["x"], segment["blocks"]["id"]) == ([32], [598])


def packed(data):
    return pack("i", len(zlib.compress(data))) + zlib.compress(data)


DAMAGE = {
    "0x401e: compressed data is damaged": (ORIGIN, 6, 1, pack("i", 8) + b"garbage!"),
    "0x401e: compressed data is cut short": (ORIGIN, 6, 1, packed(bytes(30))),
    "0x401e: compressed data holds too many blocks": (ORIGIN, 6, 1, packed(bytes(1 << 20))),
    "0x401e: compressed data needs 99 bytes": (ORIGIN, 6, 1, pack("i", 99)),
    "0x401e: LZ4 data is damaged": (ORIGIN, 7, 1, pack("i", 22) + b"\xff" * 9),
    "0x401a: palette shift is 9": (ORIGIN, 6, 4, pack("i", 9)),
    "0x4026: palette has 1 entries": (ORIGIN, 6, 4, palette_body(3, [0], {5: 2})),
    "0x4004: unknown segment version 8": (ORIGIN, 8, 2, b""),
    "0x4019: unknown kind of segment 6": (ORIGIN, 6, 6, b""),
    "0x400d: position 1,0,0 is not a multiple of 32": ((1, 0, 0), 6, 2, b""),
}


@pytest.mark.parametrize("message", DAMAGE)
def test_a_damaged_segment_is_placed_and_does_not_hide_the_next(message):
    result = sbtool("starmade", "blocks", "-", "--count", stdin=smd3([DAMAGE[message], SOUND]), exit_code=3)

    assert f"<stdin>: slot 2184: offset {message}" in result.stderr
    assert result.stdout == "598\t1\n"


def test_a_region_cut_inside_its_index_is_told_by_its_name(tmp_path):
    (tmp_path / "a.0.0.0.SMD3").write_bytes(smd3([SOUND])[:9000])

    assert "the smd3 index needs 16388 bytes" in sbtool("info", tmp_path / "a.0.0.0.SMD3", exit_code=3).stderr


def test_check_reports_every_bad_segment(tmp_path):
    data = bytearray(smd3([(ORIGIN, 8, 2, b""), SOUND, ((64, 0, 0), 6, 2, b""), ((96, 0, 0), 6, 2, b"")]))
    data[16388 + 2 * 49152 + 12] = 0
    (tmp_path / "a.smd3").write_bytes(data[: 16388 + 3 * 49152 + 5])

    with open_document(tmp_path / "a.smd3") as document:
        findings = list(document.check())

    assert [(finding.severity, finding.place.split(":")[0]) for finding in findings] == [
        *[("fault", f"slot {slot}") for slot in (2184, 2186, 2187)],
        ("note", ""),
    ]
    assert all(finding.advice for finding in findings[:3])
