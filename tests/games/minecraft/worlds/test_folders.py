"""Finding dimensions in every layout, and `info` of a world."""

import shutil

import pytest

from sbtool.core.values import Long
from tests.games.minecraft.worlds.helpers import counts, minecraft
from tests.samples.minecraft import SEED, gzipped
from tests.samples.minecraft_worlds import V1_21, terrain, write_level, write_regions
from tests.support import sbtool, sbtool_json


def mark(folder, name):
    """A dimension whose only block tells which it is."""
    write_regions(folder / "region", {(0, 0): terrain(V1_21, 0, 0, {(0, 0, 0): f"mark:{name}"})})


def marks(path, *options):
    return sorted(name.removeprefix("mark:") for name in counts("blocks", path, *options))


@pytest.mark.parametrize(
    ("folder", "names"),
    [
        ("DIM-1", ["nether", "the_nether", "minecraft:the_nether", "-1", "DIM-1"]),
        ("DIM1", ["end", "1"]),
        ("DIM7", ["7", "dim7"]),
        ("AoA_Abyss", ["aoa_abyss"]),
        ("dimensions/pack/deep/caves", ["pack:deep/caves", "deep/caves"]),
        ("dimensions/minecraft/the_nether", ["nether"]),
    ],
)
def test_a_dimension_is_found_by_any_of_its_names_or_by_its_folder(tmp_path, folder, names):
    mark(write_level(tmp_path), "home")
    mark(tmp_path / folder, "away")

    assert marks(tmp_path) == marks(tmp_path / "level.dat") == ["home"]
    assert marks(tmp_path, "--dimension", "all") == ["away", "home"]
    for name in names:
        assert marks(tmp_path, "--dimension", name) == ["away"]
    for inside in ("", "region", "region/r.0.0.mca"):
        assert marks(tmp_path / folder / inside) == ["away"]


@pytest.mark.parametrize(("version", "used"), [(4671, "old"), (4788, "new")])
def test_of_two_layouts_side_by_side_that_of_the_worlds_version_is_used(tmp_path, version, used):
    mark(write_level(tmp_path, version), "old")
    mark(tmp_path / "dimensions/minecraft/overworld", "new")

    assert marks(tmp_path) == [used]


@pytest.mark.parametrize("spelt", [b"Caf\\u00e9", b"Caf\xe9", b"Caf\xc3\xa9"])
def test_a_bukkit_server_is_one_world_with_the_name_in_its_settings(tmp_path, monkeypatch, spelt):
    (tmp_path / "server.properties").write_bytes(b"motd=x\r\nlevel-name=" + spelt + b"\r\n")
    for world, inside, name in [
        ("Café", "", "home"),
        ("Café", "DIM-1", "stale"),
        ("Café_nether", "DIM-1", "hot"),
        ("Café_pack_moon", "dimensions/pack/moon", "moon"),
        ("lobby", "", "lobby"),
    ]:
        mark(write_level(tmp_path / world) / inside, name)
        (tmp_path / world / "uid.dat").write_bytes(bytes(16))
    monkeypatch.chdir(tmp_path / "Café")

    assert marks(tmp_path, "--dimension", "all") == ["home", "hot", "lobby", "moon"]
    assert marks(".", "--dimension", "all") == ["home", "hot", "moon"]
    assert marks(tmp_path / "Café_nether") == ["hot"]
    assert marks("DIM-1") == ["stale"]


def test_what_is_no_one_world_is_refused_in_words(tmp_path, valley):
    shutil.copytree(valley, tmp_path / "other")
    (valley / "stats/entities").mkdir()
    shutil.move(valley / "stats", pack := tmp_path / "pack")

    assert "holds 2 worlds" in minecraft("blocks", tmp_path, exit_code=2).stderr
    assert "is not a Minecraft world" in minecraft("blocks", pack, exit_code=3).stderr
    assert "the_nether" in minecraft("blocks", valley, "--dimension", "end", exit_code=1).stderr


def test_info_counts_players_and_the_chunks_of_each_dimension(original):
    facts = sbtool_json("info", original, "--json")

    assert (facts["version"], facts["seed"], facts["player_names"]) == ("1.21.1", SEED, ["Alex"])
    assert [(one["name"], one["chunks"]) for one in facts["dimensions"]] == [
        ("minecraft:overworld", 4),
        ("minecraft:the_nether", 1),
    ]
    assert facts["size_bytes"] == sum(path.stat().st_size for path in original.rglob("*.mca"))
    assert "minecraft:the_nether  1 chunk, 12.3 kB" in sbtool("info", original).stdout


@pytest.mark.parametrize("inside", ["", "dimensions/minecraft/overworld"])
def test_info_finds_the_seed_where_vanilla_and_paper_26_keep_it(tmp_path, inside):
    write_level(tmp_path, 4788, WorldGenSettings={})
    (data := tmp_path / inside / "data/minecraft").mkdir(parents=True)
    (data / "world_gen_settings.dat").write_bytes(gzipped({"data": {"seed": Long(77)}}))

    assert sbtool_json("info", tmp_path, "--json")["seed"] == 77


def test_check_find_and_diff_still_go_file_by_file(original, valley):
    (valley / "stats" / "new.json").write_text("{}", "utf-8")

    assert "Checked 9 files" in sbtool("check", original).stderr
    assert sbtool_json("find", "Rex", original, "--json")[0]["file"] == str(original / "entities/r.0.0.mca")
    assert "new.json" in sbtool("diff", original, valley, exit_code=1).stdout
