"""A world is judged as a whole, and repair mends what has one right answer."""

import gzip
import json
import shutil
import zipfile
from pathlib import Path
from uuid import UUID

import pytest

from sbtool.core.values import Byte, Float, Long
from sbtool.games.minecraft.formats.region_write import changed_files
from sbtool.games.minecraft.integrity.world import open_region
from sbtool.games.minecraft.worlds.level import read_file
from tests.samples.minecraft import gzipped, player, stack
from tests.samples.minecraft_worlds import (
    ALEX,
    V1_12,
    V1_16,
    V1_21,
    WOLF,
    entity,
    entity_chunk,
    ints,
    terrain,
    write_level,
    write_regions,
    write_valley,
)
from tests.support import sbtool, sbtool_json

WORLD = Path("server/world")
LEVEL = WORLD / "level.dat"
PLAYER = WORLD / "playerdata" / f"{ALEX}.dat"
FAR = WORLD / "region/r.1.0.mca"
NAN = float("nan")
HUGE = stack(3, "written_book", 1) | {"tag": {"pages": ["x" * 30_000] * 71}}
MOON = {"moon:moon": {"type": "moon:moon", "generator": {"type": "minecraft:noise"}}}


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_valley(WORLD)
    Path("server/server.properties").write_bytes(b"level-name=world\n")


def found(path="server"):
    """The severity, file, place and problem of each finding."""
    rows = map(json.loads, sbtool("check", path, "--json", "--jobs", "1", exit_code=None).stdout.splitlines())
    return [
        (each["severity"], Path(row["file"]).name, each["place"], each["problem"])
        for row in rows
        for each in row["findings"]
    ]


def the_finding(severity, file, *words):
    (finding,) = found()
    assert finding[:2] == (severity, file)
    assert [word for word in words if word not in ": ".join(finding[2:])] == []


def put(path, content):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(content)


def save_player(**tags):
    put(PLAYER, gzipped(player() | tags))


def crowd(x=0, folder=WORLD):
    with open_region(folder / f"entities/r.{x >> 5}.0.mca") as region:
        return region.read(x % 32).value["Entities"]


def settle_far():
    write_regions(WORLD / "region", {(32, 0): terrain(V1_21, 32, 0, {(512, 63, 0): "minecraft:stone"})})
    write_regions(WORLD / "entities", {(32, 0): entity_chunk(32, 0, [entity("minecraft:cow", 520, 64, 8)])})


def cow(x, **tags):
    return entity("minecraft:cow", x, 64, 8, UUID=ints(WOLF), **tags)


def save_crowds(**by_chunk):
    chunks = {int(name[1:]): each for name, each in by_chunk.items()}
    write_regions(WORLD / "entities", {(x, 0): entity_chunk(x, 0, each) for x, each in chunks.items()})


def test_a_sound_server_has_no_findings_and_nothing_to_repair():
    settle_far()

    assert found() == []
    assert sbtool_json("repair", "server", "--json")["files"] == []


@pytest.mark.parametrize("lose", [Path.unlink, lambda path: path.write_bytes(b"")])
def test_a_region_that_left_its_entities_behind_is_filled_from_the_store(lose):
    settle_far()
    content = FAR.read_bytes()
    sbtool("save", "backup", "--dir", "server")
    lose(FAR)

    the_finding("note", "r.1.0.mca", "region/r.1.0.mca is", "entities in 1 chunk")
    sbtool("repair", "server")

    assert (FAR.read_bytes(), found()) == (content, [])


def test_a_lost_region_with_a_player_in_it_is_a_fault():
    settle_far()
    save_player(Pos=[520.0, 64.0, 8.0])
    FAR.unlink()

    assert [each[:2] for each in found()] == [("fault", FAR.name), ("note", PLAYER.name)]
    assert "the player Alex" in found()[0][3]
    assert sbtool_json("repair", "server", "--json", exit_code=1)["files"][0]["status"] == "left"


def test_a_region_that_was_trimmed_under_a_player_does_not_come_back():
    settle_far()
    save_player(Pos=[520.0, 64.0, 8.0])
    sbtool("save", "backup", "--dir", "server")
    sbtool("minecraft", "trim", WORLD, "--box", "512,0,527,15")

    the_finding("note", PLAYER.name, "520,64,8", "region/r.1.0.mca")
    assert sbtool_json("repair", "server", "--json")["files"] == []


def test_the_region_of_the_spawn_comes_back_and_one_without_a_trace_is_only_named():
    sbtool("save", "backup", "--dir", "server")
    for name in ("entities", "poi", "playerdata"):
        shutil.rmtree(WORLD / name)
    for region in list(WORLD.glob("region/*")):
        region.unlink()

    the_finding("note", "level.dat", "r.0.0.mca", "spawn")
    (warning,) = sbtool_json("repair", "server", "--json")["warnings"]

    assert [region.name for region in WORLD.glob("region/*")] == ["r.0.0.mca"]
    assert "r.-1.0.mca: gone" in warning


def test_single_chunks_without_terrain_are_named_and_empty_ones_are_not():
    save_crowds(x5=[cow(88)], x6=[])

    the_finding("note", "r.0.0.mca", "entities in 1 chunk", "5,0")


@pytest.mark.parametrize("key", ["Inventory", "EnderItems"])
def test_an_item_too_large_is_named_by_its_slot_and_is_left_to_the_owner(key):
    shutil.copy(PLAYER, f"{PLAYER}_old")
    save_player(**{key: [stack(0, "egg", 1), HUGE]})
    content = PLAYER.read_bytes()

    the_finding("fault", PLAYER.name, f"{key}[1]", "written_book in slot 3")
    assert "no one right answer" in sbtool("repair", "server", exit_code=1).output
    assert PLAYER.read_bytes() == content
    sbtool("repair", PLAYER, "--from", f"{PLAYER}_old", "-o", "earlier.dat")
    assert Path("earlier.dat").read_bytes() == Path(f"{PLAYER}_old").read_bytes()
    sbtool("delete", PLAYER, f"{key}[1]")
    assert found() == []


@pytest.mark.parametrize(
    ("name", "tags", "severity"),
    [
        ("gears:drive", {"disks": HUGE["tag"]}, "fault"),
        ("minecraft:chest", {"Items": [HUGE]}, "fault"),
        (
            "minecraft:chest",
            {"Items": [stack(0, "book", 1) | {"tag": {"p": ["x" * 30_000] * 40}}] * 2},
            "note",
        ),
    ],
)
def test_a_block_entity_too_large_is_named_by_its_position(name, tags, severity):
    block = {"id": name, "x": 515, "y": 64, "z": 5, **tags}
    write_regions(WORLD / "region", {(32, 0): terrain(V1_21, 32, 0, {}, [block])})

    the_finding(severity, FAR.name, "block_entities[0]", f"{name} at 515,64,5")


def test_a_players_nan_is_mended_and_all_else_is_kept():
    save_player(Pos=[NAN, 64.0, 1.0], Health=Float(NAN), XpLevel=99)

    assert [each[::2] for each in found()] == [("fault", "Pos"), ("fault", "Health")]
    sbtool("repair", "server")

    tags = read_file(PLAYER).value
    assert (tags["Pos"], tags["Health"], tags["XpLevel"], found()) == ([8.5, 64.0, 8.5], 20, 99, [])


def test_a_lost_position_comes_from_the_players_last_copy():
    put(f"{PLAYER}_old", gzipped(player() | {"Pos": [20.0, 70.0, 3.0]}))
    save_player(Pos=[NAN, NAN, NAN], XpLevel=99)

    sbtool("repair", WORLD)

    assert [read_file(PLAYER).value[key] for key in ("Pos", "XpLevel")] == [[20.0, 70.0, 3.0], 99]


def test_an_entity_with_nan_is_put_on_the_ground_of_its_chunk():
    rider = entity("minecraft:pig", 1, 64, 1, Health=Float(NAN))
    save_crowds(x0=[entity("minecraft:cow", NAN, NAN, NAN, Passengers=[rider])])

    assert [each[2] for each in found()] == [
        "chunk 0,0: Entities[0].Pos",
        "chunk 0,0: Entities[0].Passengers[0].Health",
    ]
    sbtool("repair", "server")

    # The bed is at 8,64,8.
    assert (crowd()[0]["Pos"], found()) == ([8.5, 65.0, 8.5], [])


def test_of_entities_with_one_uuid_a_copy_goes_and_another_gets_its_own():
    settle_far()
    save_crowds(x0=[cow(1), cow(1), cow(2)], x32=[cow(520)])

    assert [each[0] for each in found()] == ["fault", "fault", "note"]
    assert str(WOLF) in found()[2][3]
    sbtool("repair", "server")

    left = [*crowd(), *crowd(32)]
    assert [each["Pos"][0] for each in left] == [1, 2, 520]
    assert [each["UUID"] == ints(WOLF) for each in left] == [True, False, False]
    assert found() == []


def test_a_uuid_of_two_longs_counts_and_one_in_another_dimension_does_not():
    old = entity("Cow", 1, 64, 1, UUIDMost=Long(-1), UUIDLeast=Long(2))
    write_regions(WORLD / "DIM-1/region", {(x, 0): terrain(V1_12, x, 0, {}, entities=[old]) for x in (0, 1)})
    write_regions(WORLD / "DIM1/region", {(0, 0): terrain(V1_12, 0, 0, {}, entities=[old])})

    the_finding("note", "r.0.0.mca", "chunk 1,0", str(UUID(int=(1 << 128) - (1 << 64) + 2)))
    sbtool("repair", "server")
    assert found() == []


@pytest.mark.parametrize("dimension", ["moon:moon", 7])
def test_a_player_in_a_dimension_that_is_not_there_is_moved_to_the_spawn(dimension):
    save_player(Dimension=dimension, Pos=[900.0, 5.0, 900.0])

    the_finding("fault", PLAYER.name, "Dimension", "does not have")
    sbtool("repair", "server")

    assert (read_file(PLAYER).value["Pos"], found()) == ([8.5, 64.0, 8.5], [])


def test_a_player_in_a_plugins_world_is_at_home():
    put("server/creative/uid.dat", bytes(15) + b"\7")
    save_player(Dimension="minecraft:creative", WorldUUIDMost=Long(0), WorldUUIDLeast=Long(7))

    assert found() == []


def test_two_nethers_and_one_world_id_twice():
    nether = write_level(Path("server/world_nether"))
    shutil.copytree(WORLD / "DIM-1", nether / "DIM-1")
    the_finding("note", "r.0.0.mca", "two Nethers", "world/DIM-1", "world_nether/DIM-1")

    shutil.rmtree(WORLD / "DIM-1")
    for world in (WORLD, nether):
        put(world / "uid.dat", bytes(range(16)))
    the_finding("fault", "uid.dat", "UUID of the world world")


def test_a_chunk_too_tall_is_a_fault_unless_a_pack_or_mod_can_explain_it():
    write_regions(WORLD / "region", {(32, 0): terrain(V1_21, 32, 0, {(512, 400, 0): "minecraft:stone"})})
    the_finding("fault", FAR.name, "y=-64 to 319", "32,0")

    Path("server/mods").mkdir()
    the_finding("note", FAR.name, "unless a mod")

    put(WORLD / "datapacks/tall/data/minecraft/dimension_type/overworld.json", b'{"min_y":-64,"height":512}')
    assert found() == []


def add_mod(*names):
    Path("server/mods").mkdir(exist_ok=True)
    with zipfile.ZipFile("server/mods/some.jar", "w") as jar:
        for name in names:
            jar.writestr(name, '{"id": "moon"}')


@pytest.mark.parametrize("name", ["fabric.mod.json", "data/moon/dimension/moon.json"])
def test_a_dimension_whose_mod_is_there_is_sound(name):
    write_level(WORLD, WorldGenSettings={"seed": Long(1), "dimensions": MOON})
    assert found() == []

    add_mod(name)
    assert found() == []


def test_a_dimension_whose_mod_is_gone_is_unlisted_and_its_players_come_home():
    write_level(WORLD, WorldGenSettings={"seed": Long(1), "dimensions": MOON})
    write_regions(WORLD / "dimensions/moon/moon/region", {(0, 0): terrain(V1_21, 0, 0, {})})
    save_player(Dimension="moon:moon")
    add_mod("data/moon/tags/blocks/rocks.json")

    assert [each[:2] for each in found()] == [("fault", "level.dat"), ("fault", PLAYER.name)]
    sbtool("repair", "server")

    assert read_file(LEVEL).value["Data"]["WorldGenSettings"] == {"seed": 1, "dimensions": {}}
    assert (WORLD / "dimensions/moon/moon/region/r.0.0.mca").exists()
    assert found() == []


def test_a_lost_level_dat_comes_back_from_the_store():
    content = LEVEL.read_bytes()
    sbtool("save", "backup", "--dir", "server")
    LEVEL.unlink()

    the_finding("fault", "level.dat", "is gone")
    sbtool("repair", "server")

    assert LEVEL.read_bytes() == content


@pytest.mark.parametrize("named", ["server", WORLD])
@pytest.mark.parametrize("lose", [Path.unlink, lambda path: path.write_bytes(bytes(900))])
def test_a_level_dat_without_a_copy_is_made_from_the_chunks(named, lose):
    lose(LEVEL)

    answer = sbtool_json("repair", named, "--json", exit_code=1)

    data = read_file(LEVEL).value["Data"]
    assert [data[key] for key in ("DataVersion", "LevelName", "SpawnX", "SpawnY")] == [V1_21, "world", 8, 65]
    assert len(data["WorldGenSettings"]["dimensions"]) == 3
    assert any("the seed is unknown" in warning for warning in answer["warnings"])
    assert found() == []
    sbtool(*answer["undo_command"][1:])
    assert not LEVEL.exists() or LEVEL.read_bytes() == bytes(900)


@pytest.mark.parametrize(
    ("text", "seed"), [("-42", -42), ("glacier", 108181935), ("polygenelubricants", -(1 << 31))]
)
def test_a_new_level_dat_has_the_servers_seed_in_the_form_of_its_version(text, seed):
    shutil.rmtree(WORLD)
    write_regions(WORLD / "region", {(0, 0): terrain(V1_16, 0, 0, {})})
    put("server/server.properties", f"level-seed={text}\n".encode())

    sbtool("repair", "server", exit_code=1)

    settings = read_file(LEVEL).value["Data"]["WorldGenSettings"]
    assert settings["seed"] == settings["dimensions"]["minecraft:the_end"]["generator"]["seed"] == seed


@pytest.mark.parametrize("donor", ["other", "other/level.dat"])
@pytest.mark.parametrize("arguments", [[WORLD], [LEVEL, "-o", "level.dat"]])
def test_a_donor_gives_its_settings_but_not_its_name_player_or_spawn(donor, arguments):
    write_level(Path("other"), hardcore=Byte(1), SpawnX=9000)
    put(LEVEL, b"")

    sbtool("repair", *arguments, "--donor", donor, exit_code=1)

    data = read_file(LEVEL if len(arguments) == 1 else Path("level.dat")).value["Data"]
    assert [data.get(key) for key in ("hardcore", "LevelName", "Player", "SpawnX")] == [1, "world", None, 8]


def test_files_of_mods_and_temporary_files_are_no_damage():
    put(WORLD / "AE2/compass/0_0_0.dat", bytes(5000))
    put(WORLD / "data/machines.dat", b"\xf1\0" * 9)
    put(WORLD / f"playerdata/{ALEX}-8123456789.dat", PLAYER.read_bytes()[:40])
    put(WORLD / f"playerdata/{ALEX}8123456789.dat", b"")
    put(WORLD / "data/pipes.dat", gzip.compress(b"PIPES 1"))
    put(WORLD / "level4711.dat", LEVEL.read_bytes()[:40])
    put("server/config/gears.json", b"{speed: 3,, # fast\n")
    put(WORLD / "serverconfig/empty.json", b"")

    assert [each[:2] for each in found()] == [("note", "gears.json"), ("note", "empty.json")]
    assert sbtool_json("repair", "server", "--json")["files"] == []


@pytest.mark.parametrize(
    ("path", "content"),
    [
        ("world/data/machines.dat", gzip.compress(b"\n\0\0" + bytes(range(256)))[:40]),
        ("world/data/machines.dat", gzip.compress(b"\n\0\0\3")),
        ("world/data/machines.dat", bytes(100)),
        ("world/data/map_1.dat", b"\xf1\0" * 9),
        (f"world/stats/{ALEX}.json", b'{"stats":'),
        ("ops.json", b"[{"),
    ],
    ids=["cut", "cut-inside", "zeroed", "map", "stats", "ops"],
)
def test_what_the_game_loads_or_was_plainly_nbt_is_still_damaged(path, content):
    put(f"server/{path}", content)

    the_finding("fault", Path(path).name)


def test_one_repair_mends_a_nan_and_a_repeated_uuid_in_one_file():
    save_crowds(x0=[cow(1, Health=Float(NAN)), cow(2)])

    sbtool("repair", "server")

    assert ([each["Pos"][0] for each in crowd()], found()) == ([1, 2], [])


def test_a_file_with_several_faults_is_mended_as_far_as_it_can_be_and_counts_once():
    save_player(Dimension="moon:moon", Health=Float(NAN), EnderItems=[HUGE])

    assert "Repaired 1 of 1 damaged file " in sbtool("repair", "server", exit_code=1).output

    the_finding("fault", PLAYER.name, "EnderItems[0]")


@pytest.mark.parametrize(
    "trace", ["dimensions/moon/moon/data/notes.txt", "datapacks/space/data/moon/dimension/moon.json"]
)
def test_a_player_is_not_taken_out_of_a_dimension_that_only_lacks_terrain(trace):
    put(WORLD / trace, b"{}")
    save_player(Dimension="moon:moon")

    the_finding("note", PLAYER.name, "region/r.0.0.mca is missing")
    assert sbtool_json("repair", "server", "--json")["files"] == []


@pytest.mark.parametrize(("version", "warns"), [(V1_12, True), (V1_16, False)])
def test_a_donor_for_an_old_forge_world_gets_a_warning_of_its_ids(version, warns):
    write_level(Path("other"))
    write_regions(Path("old/region"), {(0, 0): terrain(version, 0, 0, {})})
    put("old/forcedchunks.dat", gzipped({}))
    put("old/level.dat", b"")

    warnings = sbtool_json("repair", "old", "--donor", "other", "--json", exit_code=1)["warnings"]

    assert any("ids of mods' blocks" in warning for warning in warnings) == warns


def save_large_chunk(block):
    chunk = terrain(V1_21, 32, 0, {(512, 63, 0): block})
    write_regions(WORLD / "region", {(32, 0): chunk})
    with open_region(FAR) as region:
        stored = region.stored(0)._replace(external=True)
    for name, content in changed_files(FAR.name, [(0, stored)]).items():
        put(FAR.with_name(name), content)
    return FAR.with_name("c.32.0.mcc")


def far_block():
    return sbtool_json("minecraft", "blocks", WORLD, "--at", "512,63,0", "--json")[0]["name"]


@pytest.mark.parametrize("loss", ["gone", "cut", "gone with its region", "gone before the last backup"])
def test_a_lost_mcc_file_comes_back_from_the_store(loss):
    settle_far()
    sbtool("save", "backup", "--dir", "server")
    external = save_large_chunk("minecraft:gold_block")
    sbtool("save", "backup", "--dir", "server")
    if loss == "cut":
        put(external, external.read_bytes()[:40])
    else:
        external.unlink()
    if loss == "gone with its region":
        FAR.unlink()
    if loss == "gone before the last backup":
        sbtool("save", "backup", "--dir", "server", exit_code=None)

    sbtool("repair", "server")

    assert (far_block(), found()) == ("minecraft:gold_block", [])


def test_a_region_that_comes_back_keeps_its_newer_mcc_file():
    settle_far()
    save_large_chunk("minecraft:dirt")
    sbtool("save", "backup", "--dir", "server")
    save_large_chunk("minecraft:gold_block")
    FAR.unlink()

    sbtool("repair", "server")

    assert (far_block(), found()) == ("minecraft:gold_block", [])
