"""Blocks, scripts, pictures and empty pools that stop a world, and how `mods clean` mends each."""

import shutil

import pytest

from examples import blank_records as blank
from tests.games.starbound.mods.test_cleaning import clean, get, grave_findings
from tests.games.starbound.mods.test_needs import OPEN, findings
from tests.samples.assets import write_asset_pak
from tests.samples.modded import CONTEXT, PLANET, ground, planet_metadata
from tests.samples.starbound import entity, read_pairs, write_world
from tests.support import CORPUS, needs_corpus, sbtool, sbtool_json

CHEST = [1.0, ["chest", {}]]
FERN, GONE = "/plants/fern.png", "/plants/gone.png"


@pytest.fixture
def planet(game):
    write_asset_pak(game / "mods/art.pak", {FERN.upper(): b"", "/kept.lua": b""}, name="Art")

    def write(entities=(), distributions=(), tiles=None, **biome):
        metadata = planet_metadata(distributions=distributions)
        metadata["worldTemplate"]["regionData"]["biomes"][0] |= biome
        return write_world(
            game / PLANET, [ground([entity("chest", 9, 9), *entities], **tiles or {})], metadata
        )

    return write


@pytest.fixture
def server(game):
    (game / "storage/starbound_server.config").write_text("{}")


def mended(game, *options):
    """Clean the planet, which must be at fault before and not after, and give the changes."""
    assert grave_findings(game / PLANET, "--assets", game, *options)
    changes = clean(game / PLANET, *options)
    assert findings(game / PLANET, game, *options) == []
    assert clean(game / PLANET, *options) == []
    return changes


def biome_of(save):
    return get(save, "metadata.content.worldTemplate.regionData.biomes[0]")


def distributions(partial):
    return [blank.filled(blank.DISTRIBUTION, each) for each in partial]


def plant(x, *images):
    content = {"tilePosition": [x, 5], "pieces": [{"image": f"{image}?hueshift=4"} for image in images]}
    return {"id": "PlantEntity", "version": 2, "content": content}


def stagehand(*scripts):
    content = {"position": [3.0, 3.0], "uniqueId": "director", "scripts": list(scripts)}
    return {"id": "StagehandEntity", "version": 2, "content": content}


@pytest.mark.parametrize(
    ("blocks", "expected"),
    [((999, [22, 998]), (8, [22, 8])), ((36, [999, 22, 65535]), (36, [36, 22, 65535]))],
)
def test_a_biome_gets_another_block_and_keeps_its_tiles(game, planet, blocks, expected):
    save = planet(mainBlock=blocks[0], subBlocks=blocks[1])
    before = read_pairs(save)

    assert {change for change, _ in mended(game)} == {"changed"}

    assert (biome_of(save)["mainBlock"], biome_of(save)["subBlocks"]) == expected
    assert [key for key, value in read_pairs(save).items() if value != before[key]] == [bytes(5)]


@pytest.mark.parametrize(
    ("pool", "left"),
    [
        ([], []),
        ([[1.0, ["", {}]]], []),
        ([[1.0, ["", {}]], CHEST], [{"randomItems": [["objectPool", [CHEST]]]}]),
    ],
)
def test_an_empty_pool_or_name_goes(game, planet, pool, left):
    save = planet(distributions=[{"randomItems": [["objectPool", pool]]}])
    assert sbtool("check", save, "--assets", game, exit_code=1).stdout.count(": fault: ") == 1

    clean(save)

    sbtool("check", save, "--assets", game)
    assert biome_of(save)["surfacePlaceables"]["itemDistributions"] == distributions(left)


@pytest.mark.parametrize(
    ("pools", "left"),
    [
        ([[]], []),
        ([[], [[1.0, ["", {}]]]], []),
        ([[], [CHEST]], [{"randomItems": [["objectPool", [CHEST]]]}]),
        ([[[1.0, ["", {}]], CHEST]], [{"randomItems": [["objectPool", [CHEST]]]}]),
    ],
)
def test_an_empty_pool_or_name_is_found_and_repaired_without_assets(planet, tmp_path, pools, left):
    save = planet(distributions=[{"randomItems": [["objectPool", pool] for pool in pools]}])
    loose, out = shutil.copy(save, tmp_path / "loose.world"), tmp_path / "out.world"

    assert "when it generates new ground" in sbtool("check", loose, exit_code=1).stdout
    sbtool("repair", loose, "-o", out)

    assert biome_of(out)["surfacePlaceables"]["itemDistributions"] == distributions(left)


def test_a_stagehand_loses_only_its_missing_script(game, planet):
    save = planet([stagehand("/gone.lua", "/Kept.lua")])
    assert [one["severity"] for one in findings(save, game, *OPEN)] == ["note"]
    assert clean(save, *OPEN) == []

    assert len(mended(game)) == 1

    assert get(save, "entities.0,0[1]") == stagehand("/Kept.lua")


def test_who_wakes_near_such_a_stagehand_can_be_sent_home(game, planet):
    planet([stagehand("/gone.lua")])

    clean(game / PLANET, "--to-ship")

    assert get(game / CONTEXT, "reviveWarp.world").startswith("ClientShipWorld:")


def test_a_plant_without_its_picture_stays_where_no_server_runs(game, planet):
    save = planet([plant(1, GONE)])

    assert [one["severity"] for one in findings(save, game)] == ["note"]
    assert clean(save) == []


def test_a_server_loses_such_plants_and_their_roots(game, planet, server):
    roots = {"rooted": [1, 1] + [0] * 1022, "root_x": [1, 2] + [0] * 1022, "root_y": [5, 5] + [0] * 1022}
    save = planet([plant(1, FERN, GONE, "/other.png"), plant(2, FERN)], tiles=roots)

    assert len(mended(game)) == 1

    assert get(save, "entities.0,0") == [entity("chest", 9, 9), plant(2, FERN)]
    tiles = sbtool_json("world", "dump", save)["regions"][0]["tiles"]
    assert (tiles["rooted"][:2], tiles["foreground_material"]) == ([0, 1], 8)


@pytest.mark.parametrize(
    "variant",
    [
        lambda name: ["grass", {"directory": "/plants/", "images": ["fern.png", name]}],
        lambda name: ["bush", {"directory": "/plants/", "shapes": [["fern.png", [name]]]}],
        lambda name: [
            "treePair",
            [{"stemDirectory": "/plants/", "stemSettings": {"crown": {"a": {"image": name}}}}],
        ],
        lambda name: [
            "treePair",
            [
                {
                    "foliageDirectory": "/plants/",
                    "foliageSettings": {"crownLeaves": {"a": {"backimage": name}}},
                }
            ],
        ],
    ],
)
def test_a_server_stops_generating_such_plants(game, planet, server, variant):
    save = planet(distributions=[{"weightedItems": [[variant("gone.png"), {}], [variant("fern.png"), {}]]}])

    assert len(mended(game)) == 1

    assert biome_of(save)["surfacePlaceables"]["itemDistributions"] == distributions(
        [{"weightedItems": [[variant("fern.png"), {}]]}]
    )


def test_a_mod_is_needed_for_its_scripts_and_pictures(game, planet, server):
    save = planet([plant(1, FERN), stagehand("/kept.lua")])

    (row,) = sbtool_json("mods", "used", save, "--json")

    assert (row["mod"], row["if_removed"], row["kinds"]) == ("Art", "kick", {"picture": 1, "script": 1})
    assert len(mended(game, "--without", "Art")) == 2


@needs_corpus
@pytest.mark.exhaustive
def test_a_real_planet_keeps_all_but_its_plants_on_a_server_without_pictures(game, server, tmp_path):
    original, out = CORPUS / "starbound/save13-planet.world", tmp_path / "out.world"

    def ids(save):
        return [
            one["id"]
            for region in sbtool_json("world", "dump", save)["regions"]
            for one in region["entities"] or ()
        ]

    clean(original, "--assets", game, "-o", out)

    assert ids(out) == [name for name in ids(original) if name != "PlantEntity"]
    assert grave_findings(out, "--assets", game) == []
    assert "rooted" not in sbtool("check", out).stdout
