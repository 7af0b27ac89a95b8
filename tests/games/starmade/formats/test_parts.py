"""Headers, logic files, meta files and templates."""

import gzip
import json

import pytest

from sbtool.core.errors import FormatError
from sbtool.games.starmade.formats import parts
from tests.games.starmade.stored import (
    blocks,
    dump_that_encodes_back,
    encoded,
    inspect,
    pack,
    tag,
    tag_file,
    utf,
)
from tests.support import sbtool, sbtool_json

TAGS = tag_file(tag(1, b"\1"))
CONTROLLER = pack("3hi", 8, 8, 8, 1)


def header(version, score=b"\0"):
    start = pack("i", version) + utf("0.203") * (version >= 5) + pack("i", 2) + pack("i", 10) * (version >= 3)
    return start + pack("6fihi", -1, -1, -1, 3, 4, 5, 1, 598, 24) + score * (version >= 1)


def meta(version):
    wireless = utf("rl0") + pack("i", 1) + utf("rl1") + pack("8h", 0, 3, 2, 1, 5, -3, 2, 1)
    docks = pack("i", 1) + utf("A/ATTACHED_1") + pack("i", len(TAGS)) + TAGS
    return b"".join(
        [
            pack("ibi", version, 3, 1) + utf("A/ATTACHED_0") + pack("3i3fhb", *range(6), 7, -1),
            pack("b?i3ihb?b", 6, True, 1, 1, 2, 3, 663, 4, True, 100),
            pack("b?iqd", 7, True, 1, 1, 2.5),
            pack("b6f", 4, *range(6)) + wireless * (version >= 2) + docks,
            pack("bi", 5, 0),
            b"\2" + TAGS,
        ]
    )


def template(version):
    word = {4: (598 | 100 << 11 | 1 << 18 | 9 << 19).to_bytes(3, "little")}
    word |= {5: word[4], 6: pack("I", 598 | 100 << 13 | 1 << 20 | 9 << 21 | 1 << 31)}
    stored = word.get(version, (598 | 100 << 11 | 9 << 20).to_bytes(3))
    filters = pack("iqihi", 1, 1, 1, 598, 5)
    return b"".join(
        [
            pack("b6ii3i", version, 0, 0, 0, 2, 3, 4, 1, 1, 2, 3) + stored + pack("iqiqq", 1, 1, 2, 2, 3),
            (pack("iq", 1, 1) + utf("hello")) * (version >= 2),
            (filters + pack("iqh", 1, 1, 598)) * (version >= 3),
            (pack("iqi", 1, 1, 50) + filters) * (version >= 5),
        ]
    )


@pytest.mark.parametrize("version", range(6))
def test_every_version_of_header_reads(version):
    assert dump_that_encodes_back(header(version))["manifest"] == [{"id": 598, "count": 24}]
    facts = inspect("-", stdin=header(version))

    assert (facts["kind"], facts["entity_type"], facts["dimensions"]) == ("header", "station", [2, 3, 4])
    assert facts["classification"] == ("shipyard" if version >= 3 else None)
    assert facts["game_version"] == ("0.203" if version >= 5 else None)


@pytest.mark.parametrize(("version", "last"), [(0, "support"), (1, "mining")])
def test_both_versions_of_score_read(version, last):
    score = pack(f"?h{8 + version}d", True, version, *range(8 + version))

    assert dump_that_encodes_back(header(3, score))["score"][last] == 7 + version


@pytest.mark.parametrize("marker", [b"", pack("i", -1026)])
def test_plain_links_read(marker):
    data = pack("i", 0) + marker + pack("i", 1) + CONTROLLER + pack("hi6h", 16, 2, 1, 2, 3, 4, 5, -6)

    groups = dump_that_encodes_back(data)["controllers"][0]["groups"]

    assert groups == [{"id": 16, "positions": [[1, 2, 3], [4, 5, -6]]}]


@pytest.mark.parametrize("marker", [-1, -2])
def test_packed_links_read(marker):
    data = (
        pack("3i", 0, marker, 1)
        + CONTROLLER
        + pack("hi3?3hbhb", 16, 1, False, True, False, 5, 6, 7, -1, 300, 2)
    )

    groups = dump_that_encodes_back(data)["controllers"][0]["groups"]

    assert groups == [{"id": 16, "wide": [False, True, False], "base": [5, 6, 7], "offsets": [[-1, 300, 2]]}]
    assert inspect("-", stdin=data)["links"] == 1


@pytest.mark.parametrize("version", range(6))
def test_every_version_of_meta_reads(version):
    chunks = dump_that_encodes_back(meta(version))["chunks"]

    assert [chunk["type"] for chunk in chunks] == [
        "docks",
        "rail_dockers",
        "cargo",
        "rails",
        "ai",
        "container",
    ]
    wireless = [{"uid": "rl1", "target": [1, 2, 3], "source": [1, 2, -3, 5]}]
    assert chunks[3].get("wireless") == (wireless if version >= 2 else None)
    assert inspect("-", stdin=meta(version))["dock_folders"] == ["ATTACHED_0", "ATTACHED_1"]


@pytest.mark.parametrize(
    ("data", "last_types", "trailing"),
    [
        (meta(5) + b"\x08\0\x09" + TAGS, ["lock_boxes", "thrust"], None),
        (meta(5) + b"\x08\0\x09\0", ["lock_boxes", "thrust"], None),
        (meta(5) + b"\x08\0\x7fnew", ["container", "lock_boxes"], "f25ldw=="),
        (pack("i", 5) + b"\x08\0\x09\0\1", ["thrust", "end"], None),
        (pack("i", 0) + b"\2" + gzip.compress(TAGS[2:]) + b"\1", ["container", "end"], None),
    ],
    ids=["ship", "station", "unknown", "no container", "gzip"],
)
def test_what_follows_the_container_is_kept(data, last_types, trailing):
    dump = dump_that_encodes_back(data)

    assert ([chunk["type"] for chunk in dump["chunks"][-2:]], dump.get("trailing")) == (last_types, trailing)


@pytest.mark.parametrize("version", range(1, 7))
def test_every_version_of_template_reads(version):
    dump = dump_that_encodes_back(template(version))
    facts = inspect("-", stdin=template(version))

    assert ("fill_up_filters" in dump) == (version >= 5)
    assert (facts["kind"], facts["blocks"], facts["links"], facts["dimensions"]) == (
        "template",
        1,
        2,
        [2, 3, 4],
    )
    assert blocks("-", stdin=template(version)) == [
        {"x": 1, "y": 2, "z": 3, "id": 598, "orientation": 9, "hit_points": 100, "active": True}
    ]


@pytest.mark.parametrize(
    ("kind", "data"),
    [(parts.HEADER, header(5)), (parts.META, meta(5)), (parts.TEMPLATE, template(6))],
    ids=range(3),
)
def test_every_prefix_is_an_error(kind, data):
    for size in range(len(data)):
        with pytest.raises(FormatError):
            kind.decode(data[:size], "x")


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("header.smbph", pack("i", 6) + header(5)[4:], "offset 0x0: unknown header version 6"),
        ("header.smbph", header(0)[:8], "offset 0x8: box_min needs 4 bytes, 0 left"),
        ("LOGIC.SMBPL", pack("3i", 0, -7, 0), "offset 0x4: unknown link map marker -7"),
        ("logic.smbpl", pack("2i", 0, 1 << 30), "offset 0x4: controllers claims 1073741824 items"),
        ("meta.smbpm", pack("ib", 5, 12), "offset 0x4: unknown meta chunk id 12"),
        ("a.smtpl", b"", "offset 0x0: template version needs 1 byte"),
    ],
    ids=range(6),
)
def test_damage_is_told_with_file_offset_and_cause(tmp_path, name, data, message):
    (tmp_path / name).write_bytes(data)

    assert f"{name}: {message}" in sbtool("starmade", "inspect", tmp_path / name, exit_code=3).stderr


def edited(data, change):
    dump = sbtool_json("starmade", "dump", "-", stdin=data)
    change(dump)
    return json.dumps(dump)


def test_an_edit_changes_only_its_field():
    text = edited(header(5), lambda dump: dump["manifest"][0].update(count=25))

    assert encoded(text) == header(5).replace(pack("hi", 598, 24), pack("hi", 598, 25))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_saved_on_windows_encodes(encoding):
    text = sbtool("dump", "-", stdin=meta(5)).stdout.replace("\n", "\r\n")

    assert encoded(text.encode(encoding)) == meta(5)


@pytest.mark.parametrize(
    ("data", "change", "message"),
    [
        (header(5), lambda dump: dump["manifest"][0].update(id=40000), "manifest[0].id: 40000 is outside"),
        (header(5), lambda dump: dump.update(version=2), 'unknown key "game_version"'),
        (header(5), lambda dump: dump.update(box_min=[0, 0, 1e99]), "box_min[2]: 1e+99 does not fit"),
        (header(5), lambda dump: dump.update(format_version=2), "this sbtool reads version 1, not 2"),
        (header(5), lambda dump: dump.update(kind="blueprint"), '"blueprint" cannot be encoded'),
        (header(5), lambda dump: dump.pop("format"), "not a dump of a StarMade file"),
        (meta(5), lambda dump: dump["chunks"].pop(), 'chunks: expected a "container" chunk'),
        (
            meta(5),
            lambda dump: dump["chunks"][3]["docks"][0]["tags"]["root"]["value"][0].update(value=1.5),
            "chunks[3].docks[0].tags.root.value[0].value: expected an integer, found a float",
        ),
        (TAGS, lambda dump: dump["root"].update(type="map"), 'root.type: unknown type of tag "map"'),
        (
            template(4),
            lambda dump: dump["blocks"][0].update(id=2048),
            "blocks[0].id: 2048 is outside 0 to 2047",
        ),
    ],
    ids=range(10),
)
def test_a_mistake_in_the_json_is_placed_and_nothing_is_written(tmp_path, data, change, message):
    result = sbtool(
        "starmade", "encode", "-", "-o", tmp_path / "out", stdin=edited(data, change), exit_code=3
    )

    assert message in result.stderr
    assert not list(tmp_path.iterdir())


def test_encode_replaces_a_file_only_when_forced(samples):
    text = sbtool("dump", "wing.smtpl").stdout
    (samples / "out").write_bytes(b"mine")

    sbtool("starmade", "encode", "-", "-o", "out", stdin=text, exit_code=4)
    sbtool("starmade", "encode", "-", "-o", "out", "--force", "--dry-run", stdin=text)
    assert (samples / "out").read_bytes() == b"mine"
    sbtool("starmade", "encode", "-", "-o", "out", "--force", stdin=text)
    assert (samples / "out").read_bytes() == (samples / "wing.smtpl").read_bytes()
