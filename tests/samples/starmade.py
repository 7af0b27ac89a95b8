"""A small StarMade ship in each kind of file, and a made-up game folder that names its blocks."""

import io
import struct
import zipfile
import zlib
from collections import Counter, defaultdict

from sbtool.core.values import Byte, Float, Long, Short
from sbtool.games.starmade.formats import parts
from sbtool.games.starmade.formats.tag_values import Matrix4f, Serializable, Vector3i, make_struct

CORE, COMPUTER, THRUSTER, BARREL, GLASS, HULL, WEDGE, RED_HULL, RAIL, DOCKER = (
    1, 6, 8, 16, 63, 598, 599, 638, 662, 663,
)  # fmt: skip
BLOCK_NAMES = {
    CORE: "Core",
    COMPUTER: "Gun Computer",
    THRUSTER: "Thruster",
    BARREL: "Gun Barrel",
    GLASS: "Window",
    HULL: "Grey Plate",
    WEDGE: "Grey Plate Wedge",
    RED_HULL: "Red Plate",
    RAIL: "Rail",
    DOCKER: "Rail Clamp",
}
UNMOVED = tuple(float(place % 5 == 0) for place in range(16))
TIMESTAMP = 1_700_000_000_000


def word(block_id, orientation=0, hit_points=127, active=False):
    """A block as segments of versions 3 to 6 store it."""
    return block_id | hit_points << 11 | active << 18 | orientation << 19


def zlib_body(words, side=32, order="little"):
    """`words` maps a place in the segment to its word."""
    data = bytearray(3 * side**3)
    for place, number in words.items():
        data[3 * place : 3 * place + 3] = number.to_bytes(3, order)
    packed = zlib.compress(data)
    return struct.pack(">i", len(packed)) + packed


def smd3(segments):
    """A region file of `(position, version, kind, body)`."""
    index, sectors = bytearray(16384), b""
    for number, (position, version, kind, body) in enumerate(segments, start=1):
        record = struct.pack(">bq3ib", version, TIMESTAMP, *position, kind) + body
        x, y, z = ((axis // 32 + 8) % 16 for axis in position)
        struct.pack_into(">hH", index, 4 * (x + 16 * y + 256 * z), number, len(record))
        sectors += record.ljust(49152, b"\0")
    return b"\6\0\0\0" + index + sectors


def smd2(segments):
    """A region file of `(position, version, kind, body)`. Version 0 has the shorter record header."""
    index, sectors = bytearray(struct.pack(">ii", -1, 0) * 4096), b""
    for number, (position, version, kind, body) in enumerate(segments):
        record = struct.pack(">b", -version) * bool(version) + struct.pack(
            ">q3ib", TIMESTAMP, *position, kind
        )
        x, y, z = (abs(axis // 16 + 8) % 16 for axis in position)
        struct.pack_into(">ii", index, 8 * (x + 16 * y + 256 * z), number, len(record + body))
        sectors += (record + body).ljust(5120, b"\0")
    return b"\0\0\0\1" + index + bytes(32768) + sectors


def region_of(blocks):
    """An smd3 file of `{position: word}`."""
    segments = defaultdict(dict)
    for (x, y, z), number in blocks.items():
        segments[x // 32 * 32, y // 32 * 32, z // 32 * 32][x % 32 + y % 32 * 32 + z % 32 * 1024] = number
    return smd3([(corner, 6, 1, zlib_body(words)) for corner, words in segments.items()])


def tag_document(root, name=None):
    return {"version": 0, "root_name": name, "root": root}


def link_map(controllers):
    """`controllers` maps a position to `{id: positions}`."""
    entries = [
        {
            "position": list(at),
            "groups": [{"id": i, "positions": list(map(list, p))} for i, p in groups.items()],
        }
        for at, groups in controllers.items()
    ]
    return {"marker": -1026, "controllers": entries}


def rail_link(rail=((16, 17, 14), RAIL, 14), docker=((16, 15, 16), DOCKER, 10), moved=UNMOVED, old=False):
    """The tags of a dock. A piece is a position, an id and an orientation; `old` ones have no version."""

    def struct_of(*values):
        return make_struct([(None, value) for value in values])

    def piece(position, block_id, orientation):
        state = (orientation % 16, orientation < 16) if old else (orientation, 0)
        fields = ("ENTITY_SHIP_Scout", Vector3i(position), Short(block_id), *map(Byte, state), Byte(100))
        return struct_of(*fields) if old else struct_of(Byte(0), *fields)

    link = struct_of(piece(*rail), piece(*docker), Matrix4f(UNMOVED), Matrix4f(moved))
    return tag_document(struct_of(Byte(1), struct_of(link), {}))


def entity_files(path, blocks, controllers=None, docks=0, links=None):
    """The files of one entity of a blueprint, by their paths. `links` are the tags of its docks."""
    counts = Counter(number & 0x7FF for number in blocks.values())
    header = {
        "version": 5,
        "game_version": "0.203.175",
        "entity_type": 0,
        "classification": 7,
        "box_min": [min(axis) - 17 for axis in zip(*blocks, strict=True)],
        "box_max": [max(axis) - 14 for axis in zip(*blocks, strict=True)],
        "manifest": [{"id": block_id, "count": counts[block_id]} for block_id in sorted(counts)],
        "score": None,
    }
    links = links or [rail_link()] * docks
    listed = [{"path": f"{path}/ATTACHED_{n}", "tags": link} for n, link in enumerate(links)]
    rails = {
        "type": "rails",
        "box_min": [0] * 3,
        "box_max": [0] * 3,
        "uid": "",
        "wireless": [],
        "docks": listed,
    }
    container = {"type": "container", "tags": tag_document({"pw": 5000.0, "sh": 220.0}, "container")}
    return {
        f"{path}/header.smbph": parts.HEADER.encode(header),
        f"{path}/logic.smbpl": parts.LOGIC.encode({"version": 0, **link_map(controllers or {})}),
        f"{path}/meta.smbpm": parts.META.encode({"version": 5, "chunks": [rails, container]}),
        f"{path}/DATA/{path.rpartition('/')[2]}.0.0.0.smd3": region_of(blocks),
    }


BARRELS = [(x, 16, z) for x in (13, 19) for z in (17, 18, 19)]
LINKS = {(16, 16, 16): {COMPUTER: [(16, 16, 17)]}, (16, 16, 17): {BARREL: BARRELS}}
SCOUT = {
    **{(x, y, z): word(HULL) for x in (15, 16, 17) for y in (15, 16) for z in range(12, 21)},
    **{(x, 15, z): word(HULL) for x in range(11, 22) for z in range(13, 19 - abs(x - 16) // 2)},
    **{(x, 15, z): word(RED_HULL) for x in (10, 22) for z in range(12, 18)},
    **{(x, 16, 21): word(WEDGE, orientation=2) for x in (15, 16, 17)},
    **{(x, 15, 21): word(RED_HULL) for x in (15, 16, 17)},
    **{(x, 16, 11): word(THRUSTER, active=True) for x in (15, 16, 17)},
    **{(16, 17, z): word(GLASS) for z in (18, 19)},
    **dict.fromkeys(BARRELS, word(BARREL)),
    (16, 16, 16): word(CORE),
    (16, 16, 17): word(COMPUTER),
    (16, 17, 14): word(RAIL, orientation=8),
}
TURRET = {(16, 16, 16): word(CORE), (16, 15, 16): word(DOCKER), (16, 16, 17): word(BARREL)}


def scout_files():
    return entity_files("Scout", SCOUT, LINKS, docks=1) | entity_files("Scout/ATTACHED_0", TURRET)


def ship_entity():
    transform = [Float(index % 5 == 0) for index in range(16)]
    place = {
        "mass": Float(12.5),
        "transform": transform,
        "#2": Byte(0),
        "sPos": Vector3i([2, 2, 2]),
        "fid": 0,
    }
    children = [
        ("uniqueId", "ENTITY_SHIP_Scout"),
        ("minPos", Vector3i([-1, -1, -1])),
        ("maxPos", Vector3i([1, 1, 1])),
        (None, Byte(0)),
        ("cs1", Serializable(factory=0, **link_map(LINKS))),
        ("realname", "Scout"),
        ("transformable", place),
        ("dummy", Byte(0)),
        ("creatoreId", 0),
        (None, "ENTITY_PLAYERSTATE_Nova"),
        (None, ""),
        (None, Long(5719842788804280207)),
    ]
    return parts.TAGS.encode(tag_document(make_struct(children), "sc"))


def wing_template():
    blocks = [
        {"position": [x, 0, z], "id": HULL, "orientation": 0, "hit_points": 127, "active": False}
        for x in range(4)
        for z in range(4 - x)
    ]
    lists = {key: [] for key in ("links", "texts", "filters", "production")}
    return parts.TEMPLATE.encode(
        {"version": 4, "min": [18, 15, 13], "max": [22, 16, 17], "blocks": blocks, **lists}
    )


def game_files():
    symbols = {block_id: name.upper().replace(" ", "_") for block_id, name in BLOCK_NAMES.items()}
    blocks = "".join(
        f'<Block name="{name}" type="{symbols[block_id]}" textureId="{", ".join([str(texture)] * 6)}">'
        f"<BlockStyle>{int(block_id == WEDGE)}</BlockStyle>"
        f"<Transparency>{str(block_id == GLASS).lower()}</Transparency></Block>\n"
        for texture, (block_id, name) in enumerate(BLOCK_NAMES.items())
    )
    properties = "# Made up\n" + "".join(f"{symbol}={block_id}\n" for block_id, symbol in symbols.items())
    xml = f"<Config><Element><General>\n{blocks}</General></Element></Config>\n"
    return {
        "StarMade/data/config/BlockTypes.properties": properties.encode(),
        "StarMade/data/config/BlockConfig.xml": xml.encode(),
    }


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def write_files(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def populate(folder):
    sector = {
        "sector/sector.cfg": b"pos = 2, 2, 2\ntype = 0\n",
        "sector/ENTITIES/ENTITY_SHIP_Scout.ent": ship_entity(),
        "sector/DATA/ENTITY_SHIP_Scout.0.0.0.smd3": region_of(SCOUT),
    }
    alone = {
        "Scout.sment": zipped(scout_files()),
        "ENTITY_SHIP_Scout.ent": ship_entity(),
        "wing.smtpl": wing_template(),
        "home.smsec": zipped(sector),
    }
    write_files(folder, scout_files() | game_files() | alone)
