"""Each rule is broken once, and is then met by check, an edit, encode and repair alike."""

import shutil
from pathlib import Path

import pytest

import sbtool as library
from sbtool.core.errors import FormatError, UsageError
from sbtool.core.files.safe_write import Destination
from sbtool.core.tagged.snbt_read import parse_snbt
from sbtool.core.tagged.tags import BYTE_ARRAY, INT_ARRAY, LONG_ARRAY, Array
from sbtool.core.values import Byte
from sbtool.documents.detect import open_document
from sbtool.games.minecraft.formats.region import HEADER_SIZE, SECTOR
from sbtool.games.minecraft.formats.region_write import write_region
from tests.commands.lines import files_here
from tests.samples import minecraft
from tests.samples.minecraft import chunk, gzipped, stored, write_chunks
from tests.support import overwrite, sbtool, sbtool_json

REGION = Path("r.0.0.mca")
DIRT = 'chunks[].sections[].block_states.palette[{Name:"minecraft:dirt"}]'


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def findings(path):
    return sbtool_json("check", path, "--json", exit_code=None)["findings"]


def names(count):
    return [{"Name": f"mod:block{number}"} for number in range(count)]


def longs(count, last=0):
    return Array.of(LONG_ARRAY, [0] * (count - 1) + [last])


def zeros(count):
    return Array(BYTE_ARRAY, bytes(count))


def modern(version=3955, **section):
    return chunk(0, 0) | {"DataVersion": version, "sections": [{"Y": Byte(0), **section}]}


def older(version, level=(), **section):
    members = {"xPos": 0, "zPos": 0, "Sections": [{"Y": Byte(0), **section}], **dict(level)}
    return {"DataVersion": version, "Level": members}


def mcregion(size):
    return {"Level": {"xPos": 0, "zPos": 0, "TerrainPopulated": Byte(1), "Blocks": zeros(size)}}


BIOMES = ["a", "b", "c"]
SOUND = [
    modern(block_states={"palette": names(1)}),
    modern(block_states={"palette": names(1), "data": longs(256)}),
    modern(block_states={"palette": names(17), "data": longs(342, 16)}),
    # The bits after the last index mean nothing.
    modern(block_states={"palette": names(17), "data": longs(342, 31 << 20)}),
    modern(biomes={"palette": BIOMES, "data": longs(2, 2)}),
    modern(5023, block_states={"palette": [{"": "a"}, {"id": "b"}], "data": longs(256)}),
    modern(SkyLight=zeros(2048)),
    older(2230, Palette=names(17), BlockStates=longs(320)),
    older(2586, Palette=names(17), BlockStates=longs(342)),
    older(2730, Palette=names(1)),
    older(1343, Blocks=zeros(4096), Data=zeros(2048), Palette=Array.of(INT_ARRAY, [0, 16])),
    mcregion(32768),
]
FAULTS = [
    ("past the end of its palette of 3", modern(block_states={"palette": names(3), "data": longs(256, 3)})),
    ("past the end of its palette of 1", modern(block_states={"palette": names(1), "data": longs(256, 1)})),
    ("past the end", modern(biomes={"palette": BIOMES, "data": longs(2, 3)})),
    ("past the end", older(2230, Palette=names(17), BlockStates=longs(320, -1))),
    ("needs 342", older(2586, Palette=names(17), BlockStates=longs(320))),
    ("needs 320", older(2230, Palette=names(17), BlockStates=longs(342))),
    ("needs 2", modern(biomes={"palette": BIOMES, "data": longs(4)})),
    ("several entries", modern(block_states={"palette": names(2)})),
    ("not a long array", modern(block_states={"palette": names(2), "data": zeros(2048)})),
    ("missing or empty", modern(block_states={"palette": []})),
    ("missing or empty", older(2586, BlockStates=longs(256))),
    ("reads only `id`", modern(5023, block_states={"palette": names(1)})),
    ("in place of 4,096", older(1343, Blocks=zeros(4095))),
    ("in place of 2,048", older(1343, Add=zeros(4096))),
    ("in place of 2,048", modern(BlockLight=zeros(1))),
    ("not a byte array", older(1343, Data=[1])),
    ("in place of 32,768", mcregion(4096)),
    ("wrong location", modern() | {"xPos": "0"}),
    ("holds the data of chunk 1,0", chunk(1, 0)),
    ("belongs in r.1.0.mca", chunk(32, 0)),
    ("belongs in r.0.-1.mca", {"Position": Array.of(INT_ARRAY, [0, -32]), "Entities": []}),
]
NOTES = [
    ("comes twice", modern(block_states={"palette": names(1) * 2, "data": longs(256)})),
    ("no `Name`", modern(block_states={"palette": [{"id": "a"}]})),
    ("not a string", modern(block_states={"palette": [{"Name": "a", "Properties": {"age": 1}}]})),
    ("no `Y` of its own", chunk(0, 0) | {"sections": [{"Y": Byte(1)}] * 2}),
    ("outside its chunk", chunk(0, 0, [minecraft.chest(16, 0, 0, [])])),
    ("fits no version", older(2586, {"Biomes": zeros(100)})),
    ("in place of 256", older(1343, {"HeightMap": zeros(255)})),
    ("fits no height", modern() | {"Heightmaps": {"WORLD_SURFACE": longs(35)}}),
    ("points of interest", parse_snbt('{Sections:{"4":{Records:[{pos:[I;600,64,0]}]}}}', "")),
]


def write_one(value, path=REGION):
    write_region(Destination(path), [(0, stored(value))])
    return path


@pytest.mark.parametrize("value", SOUND)
def test_what_the_game_writes_has_no_finding(value):
    assert findings(write_one(value)) == []


@pytest.mark.parametrize(("problem", "value"), FAULTS)
def test_a_fault_is_found_and_is_not_encoded_over_a_sound_region(problem, value):
    (finding,) = findings(write_one(value, Path("broken.r.0.0.mca")))
    text = sbtool("nbt", "dump", "broken.r.0.0.mca", "--format", "typed").stdout
    write_one(chunk(0, 0))

    refusal = sbtool("nbt", "encode", "-", "-o", REGION, "--force", stdin=text, exit_code=2)

    assert finding["severity"] == "fault" and finding["place"].startswith("chunk 0,0") and finding["advice"]
    assert problem in finding["problem"] and problem in refusal.stderr
    assert findings(REGION) == []


@pytest.mark.parametrize(("problem", "value"), NOTES)
def test_what_is_less_sure_is_a_note(problem, value):
    (finding,) = findings(write_one(value))

    assert finding["severity"] == "note" and problem in finding["problem"]


def test_an_edit_may_keep_a_fault_and_adds_none_unless_unchecked():
    write_one(chunk(0, 0))
    before = files_here()

    assert "past the end" in sbtool("delete", REGION, DIRT, exit_code=2).stderr
    sbtool("set", REGION, "chunks.0,0.xPos", 32, exit_code=2)
    with library.open(REGION) as file, pytest.raises(UsageError, match="past the end"):
        file.delete(DIRT)
        file.write()
    assert files_here() == before

    sbtool("delete", REGION, DIRT, "--unchecked")
    sbtool("set", REGION, "chunks.0,0.InhabitedTime", 1)
    sbtool("nbt", "convert", REGION, "--compression", "gzip", "-o", "gzip.r.0.0.mca")
    text = sbtool("nbt", "dump", REGION, "--format", "typed").stdout
    assert "has a fault" in sbtool("nbt", "encode", "-", "-o", "copy.r.0.0.mca", stdin=text).stderr


def test_like_and_convert_add_no_fault_unless_unchecked():
    write_one(chunk(0, 0))
    Path("level.dat").write_bytes(gzipped(minecraft.level()))
    Path("out").mkdir()
    text = sbtool("nbt", "dump", REGION, "--json").stdout.replace(',{"Name":"minecraft:dirt"}', "")

    for command in (
        "encode - --like r.0.0.mca -o out/r.0.0.mca",
        "convert r.0.0.mca --compression gzip -o r.5.5.mca",
        "convert level.dat --compression none -o out/level.dat",
    ):
        sbtool("nbt", *command.split(), stdin=text, exit_code=2)
        sbtool("nbt", *command.split(), "--unchecked", stdin=text)
        sbtool("check", command.split()[-1], exit_code=1)


PLAYER = f"playerdata/{minecraft.PLAYER_UUID}.dat"
LITEMATIC = "Position:{x:0,y:0,z:0},Size:{x:1,y:1,z:1},BlockStatePalette:[{Name:a}],BlockStates:[L;1L]"
FILE_FAULTS = [
    ("only if it is gzip", "level.dat", "{Data:{}}", "--compression none"),
    ("only if it is gzip", PLAYER, "{a:1}", "--compression zlib"),
    ("does not read here", "level.dat", "{Data:{a:1}}", "--to bedrock"),
    ("cannot open the world", "level.dat", "{a:1}", ""),
    ("against its name", "c.0.0.mcc", "{xPos:1,zPos:0}", ""),
    ("past the end", "a.nbt", "{size:[1,1,1],palette:[{Name:a}],blocks:[{pos:[0,0,0],state:1}]}", ""),
    ("needs 2", "a.schematic", "{Width:2s,Height:1s,Length:1s,Blocks:[B;1b],Data:[B;0b]}", ""),
    ("index 1", "a.schem", "{Width:1s,Height:1s,Length:1s,Palette:{a:0},BlockData:[B;1b]}", ""),
    ("index 1", "a.litematic", "{Metadata:{},Regions:{a:{" + LITEMATIC + "}}}", ""),
]


@pytest.mark.parametrize(("problem", "name", "text", "options"), FILE_FAULTS)
def test_a_file_has_rules_too(problem, name, text, options):
    Path("playerdata").mkdir()
    sbtool("nbt", "encode", "-", "-o", name, "--unchecked", *options.split(), stdin=text)

    (finding,) = findings(name)

    assert finding["severity"] == "fault" and problem in finding["problem"]


def test_a_bedrock_level_without_its_header_is_a_note():
    sbtool("nbt", "encode", "-", "-o", "level.dat", "--to", "bedrock", "--no-header", stdin="{LevelName:a}")

    assert [finding["severity"] for finding in findings("level.dat")] == ["note"]


def test_an_mcc_file_keeps_the_compression_that_its_region_names():
    write_region(Destination(REGION), [(0, stored(chunk(0, 0))._replace(external=True))])
    text = sbtool("nbt", "dump", "c.0.0.mcc", "--format", "typed").stdout

    options = ("-o", "c.0.0.mcc", "--force", "--compression", "gzip")
    assert "r.0.0.mca reads" in sbtool("nbt", "encode", "-", *options, stdin=text, exit_code=2).stderr


@pytest.mark.parametrize(
    ("zeroed", "problem"),
    [(5 * SECTOR, "are zeros"), (HEADER_SIZE, "all zeros"), (512, "zeros for 3 chunks")],
)
def test_zeros_where_the_header_was_are_damage_to_check_backups_and_dumps(zeroed, problem):
    overwrite(minecraft.write_home_region(REGION), 0, bytes(zeroed))

    (finding,) = findings(REGION)

    assert finding["severity"] == "fault" and problem in finding["problem"]
    assert problem in sbtool("dump", REGION, exit_code=3).stderr
    with open_document(REGION) as document, pytest.raises(FormatError, match=problem):
        document.read_through()


@pytest.mark.parametrize("size", [0, HEADER_SIZE])
def test_a_region_that_never_had_a_chunk_is_sound(size):
    REGION.write_bytes(bytes(size))

    assert findings(REGION) == []
    with open_document(REGION) as document:
        document.read_through()


def test_deleted_chunks_free_their_space_and_stay_deleted():
    write_chunks(REGION, [chunk(x, 0) for x in range(8)])
    data = REGION.read_bytes()
    REGION.write_bytes(data + data[HEADER_SIZE:])

    sbtool("delete", REGION, *(f"chunks.{x},0" for x in range(7)))

    assert (REGION.stat().st_size, findings(REGION)) == (HEADER_SIZE + SECTOR, [])
    assert len(sbtool_json("repair", REGION, "-o", "out", "--json")["parts"]) == 1


def test_an_old_copy_of_one_among_many_deleted_chunks_is_no_damage():
    write_chunks(REGION, [chunk(x, 0) for x in range(8)])
    overwrite(REGION, 0, bytes(4 * 7))
    overwrite(REGION, HEADER_SIZE, bytes(6 * SECTOR))

    assert findings(REGION) == []
    assert len(sbtool_json("repair", REGION, "-o", "out", "--json")["parts"]) == 1


def statuses(*arguments, exit_code):
    report = sbtool_json("repair", *arguments, "--json", "--force", exit_code=exit_code)
    return {tuple(part["position"]): part["status"] for part in report["parts"]}


def test_repair_replaces_a_chunk_that_breaks_a_rule_or_says_that_it_does():
    shutil.copy(write_one(chunk(0, 0)), "backup")
    sbtool("delete", REGION, DIRT, "--unchecked")

    assert statuses(REGION, "-o", "out", exit_code=1) == {(0, 0): "uncertain"}
    assert statuses(REGION, "--from", "backup", "-o", "out", exit_code=0) == {(0, 0): "from_backup"}
    assert findings("out") == []


def test_repair_of_a_region_under_the_name_of_another():
    write_chunks(REGION, [chunk(32, 0), chunk(33, 0)])
    write_chunks(Path("backup"), [chunk(1, 0), chunk(2, 0)])

    assert set(statuses(REGION, "-o", "out.r.0.0.mca", exit_code=1).values()) == {"uncertain"}
    assert set(statuses(REGION, "-o", "r.1.0.mca", exit_code=0).values()) == {"recovered"}
    restored = statuses(REGION, "--from", "backup", "-o", "out.r.0.0.mca", exit_code=0)
    assert (restored, findings("out.r.0.0.mca")) == ({(1, 0): "from_backup", (2, 0): "from_backup"}, [])


@pytest.mark.parametrize(("name", "place"), [("r.-1.2.mca", (-32, 64)), ("nameless.mca", (0, 0))])
def test_check_and_repair_number_chunks_alike(name, place):
    overwrite(write_chunks(Path(name), [chunk(-32, 64), chunk(-31, 64)]), HEADER_SIZE, bytes(SECTOR))

    assert findings(name)[0]["place"].startswith("chunk {},{}:".format(*place))
    assert statuses(name, "-o", "out", exit_code=1)[place] == "lost"
