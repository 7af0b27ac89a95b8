"""`check --assets` and `mods used`: each kind of name in a save, and what the game does without it."""

import pytest

from sbtool.games.starbound.formats import celestial
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.records import Record, encode_record
from tests.samples.assets import write_asset_pak, write_mod_folder
from tests.samples.modded import PLANET, PLAYER, add, character, ground, planet_metadata, write_record
from tests.samples.starbound import entity, item, write_pairs, write_player, write_world
from tests.support import CORPUS, needs_corpus, sbtool, sbtool_json

OPEN = ("--engine", "openstarbound")
GONE = item("gone")
EFFECT = {"statusController": {"ephemeralEffects": [{"effect": "gone"}]}}
HIDE, DROP, KICK, FINE = (
    "fault: hide the character",
    "fault: for good",
    "fault: throw visitors out",
    "note: lives",
)


def findings(save, *options):
    """Those that the mods add."""
    plain = sbtool_json("check", save, "--json", exit_code=None)["findings"]
    verdict = sbtool_json("check", save, "--json", "--assets", *options, exit_code=None)
    return [finding for finding in verdict["findings"] if finding not in plain]


def assert_told(found, expected, name="gone"):
    if expected is None:
        assert found == []
        return
    severity, _, words = expected.partition(": ")
    assert [(one["severity"], words in one["problem"], name in one["problem"]) for one in found] == [
        (severity, True, True)
    ], found


def with_value(content, path, value):
    *above, last = path.split(".")
    inner = content
    for key in above:
        inner = inner.setdefault(key, {})
    inner[last] = value
    return content


def quest(template, rewards=()):
    arc = {"content": {"quests": [{"content": {"templateId": template}}]}}
    return {"content": {"arc": arc, "rewards": list(rewards)}}


@pytest.mark.parametrize(
    ("path", "value", "vanilla", "open_starbound"),
    [
        ("description", "gone", None, None),
        ("identity.species", "gone", HIDE, HIDE),
        ("shipSpecies", "gone", None, "fault: cannot enter"),
        ("statusController.ephemeralEffects", [{"effect": "gone"}], HIDE, HIDE),
        ("statusController.persistentEffectCategories.a", [{"stat": "x"}, "gone"], HIDE, "note: drops"),
        ("inventory.itemBags.mainBag", [item("diamond"), GONE, None, None], DROP, "note: keeps"),
        *(
            (f"inventory.{slot}", GONE, DROP, "note: keeps")
            for slot in ("headSlot", "backCosmeticSlot", "swapSlot", "beamAxe", "wireTool")
        ),
        ("inventory.trashSlot", {"content": {"name": "diamond", "parameters": {"in": GONE}}}, None, None),
        ("quests.quests.q", quest(None, [GONE]), DROP, "note: keeps"),
        ("quests.quests.q", quest("gone"), "fault: whole quest", "fault: whole quest"),
        ("codexes.gone", True, DROP, DROP),
        ("aiState.availableMissions", ["gone"], "fault: crash", "fault: crash"),
        ("aiState.completedMissions", ["gone"], "fault: crash", "fault: crash"),
        ("techController.techModules", [{"module": "gone"}], FINE, FINE),
        ("techs.enabledTechs", ["gone"], FINE, FINE),
        ("techs.equippedTechs.Head", "gone", FINE, FINE),
        ("blueprints.knownBlueprints", [{"name": "gone"}, {"name": "other"}], FINE, FINE),
        ("inventory.currencies.gone", 1, FINE, FINE),
        ("log.scannedObjects", ["gone"], FINE, FINE),
        ("companions.companions.crew", [{"config": {"type": "gone", "species": "avian"}}], FINE, FINE),
        (
            "universeMap.u.systems",
            [[[1], {"mappedObjects": {"a": {"typeName": "gone"}}}]],
            "note: not known",
            "note: not known",
        ),
    ],
)
def test_names_in_a_character(tmp_path, base, path, value, vanilla, open_starbound):
    save = write_player(tmp_path / "a.player", with_value(character(), path, value))

    assert_told(findings(save, base), vanilla)
    assert_told(findings(save, base, *OPEN), open_starbound)


def test_a_species_also_needs_its_codexes_and_its_ship(tmp_path, base):
    save = write_player(tmp_path / "a.player", with_value(character(), "identity.species", "owl"))
    mod = write_mod_folder(tmp_path / "mod", {"/owl.species": {"kind": "Owl"}})

    codexes, ship = findings(save, base, "--assets", mod)

    assert "/player.config" in codexes["problem"] and "hide the character" in codexes["problem"]
    assert "/universe_server.config" in ship["problem"]


LINK = [{"type": "mainBag", "location": 0}, None]


@pytest.mark.parametrize(
    ("path", "value", "expected", "words"),
    [
        ("customBar", [[[None, None]] * 3], HIDE, "is 1 x 3, and the mods make it 2 x 3"),
        ("customBar", [[[None, None]] * 2] * 2, HIDE, "is 2 x 2"),
        ("customBar", [[LINK] * 4] * 2, DROP, "is 2 x 4"),
        ("customBar", [[[None, None]] * 3] * 3, FINE, "is 3 x 3"),
        ("itemBags.mainBag", [item("diamond")], "fault: crash", "has 1 slot, and the mods give it 4"),
        ("itemBags.mainBag", [item("diamond")] * 5, "note: out of reach", "has 5 slots"),
        ("itemBags.petBag", [item("diamond")], "note: out of reach", "no loaded mod has that bag"),
    ],
)
def test_shapes_of_the_action_bar_and_bags(tmp_path, base, path, value, expected, words):
    save = write_player(tmp_path / "a.player", with_value(character(), f"inventory.{path}", value))

    assert_told(findings(save, base), expected, words)
    assert_told(findings(save, base, *OPEN), "note: resizes", words)


def thing(kind, **content):
    return {"id": f"{kind}Entity", "version": 1, "content": {"position": [3.0, 3.0], **content}}


def npc(**more):
    return thing("Npc", **{"npcVariant": {"typeName": "guard", "species": "avian"}, **more})


@pytest.mark.parametrize(
    ("one", "vanilla", "open_starbound"),
    [
        (entity("gone", 3, 3), DROP, "note: keeps"),
        (entity("gone", 3, 3, items=[item("diamond")]), "fault: all that it holds", "note: keeps"),
        (entity("chest", 3, 3, items=[None, GONE]), DROP, "note: keeps"),
        (thing("ItemDrop", item=GONE), DROP, "note: keeps"),
        (npc(armor={"headItem": GONE}), DROP, "note: keeps"),
        (npc(tools={"altHandItem": GONE}), DROP, "note: keeps"),
        (npc(npcVariant={"items": {"primary": GONE}}), DROP, "note: keeps"),
        (npc(npcVariant={"typeName": "gone"}), DROP, DROP),
        (npc(npcVariant={"species": "gone"}), DROP, DROP),
        (npc(**EFFECT), "fault: drop the creature", "fault: drop the creature"),
        (thing("Monster", monsterVariant={"type": "gone"}), DROP, DROP),
        (thing("Monster", monsterVariant={"type": "hopper"}, **EFFECT), DROP, DROP),
        (thing("Vehicle", name="gone"), DROP, DROP),
        (npc(dropPools=["gone"]), None, None),
        (thing("Plant", pieces=[{"image": "/gone.png"}]), "note: placeholder", "note: placeholder"),
        (thing("Stagehand", type="gone"), None, None),
    ],
)
def test_names_in_entities(tmp_path, base, one, vanilla, open_starbound):
    save = write_world(tmp_path / "a.world", [ground([one])], planet_metadata())

    assert_told(findings(save, base), vanilla)
    assert_told(findings(save, base, *OPEN), open_starbound)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"background_material": 40000}, "material id 40000 (used 1,024 times)"),
        ({"foreground_material": 65010}, "material id 65010"),
        ({"foreground_mod": 7}, "matmod id 7"),
        ({"liquid": 99}, "liquid id 99"),
        ({"foreground_material": 65533, "foreground_mod": 65534, "liquid": 1}, None),
    ],
)
def test_ids_in_tiles(tmp_path, base, columns, words):
    save = write_world(tmp_path / "a.world", [ground(**columns)], planet_metadata())

    assert_told(findings(save, base), words and DROP, words)


def placing(*entry, weighted=False):
    distribution = {"weightedItems": [[list(entry), {}]]} if weighted else {"randomItems": [list(entry)]}
    return planet_metadata(distributions=[distribution])


@pytest.mark.parametrize(
    ("metadata", "expected"),
    [
        (planet_metadata(weather=["rain", "gone"]), KICK),
        (planet_metadata(weatherPool=[[0.5, {"name": "gone"}]]), KICK),
        (planet_metadata(spawns=["gone"]), KICK),
        (placing("objectPool", [[1.0, ["chest", {}]], [1.0, ["gone", {}]]]), KICK),
        (placing("microDungeon", ["gone"], weighted=True), KICK),
        (placing("treasureBoxSet", "gone"), KICK),
        (placing("grass", {"name": "gone"}), None),
        (planet_metadata(environmentStatusEffects=["gone"]), "fault: hide their characters"),
        (planet_metadata(primaryDungeon="gone"), "fault: .fail"),
        (planet_metadata(primaryBiome="gone", surfaceLayer={"primaryRegion": {"biome": "gone"}}), None),
        (planet_metadata() | {"centralStructure": {"objects": [{"name": "gone"}]}}, None),
    ],
)
def test_names_in_a_worlds_metadata(tmp_path, base, metadata, expected):
    assert_told(findings(write_world(tmp_path / "a.world", [ground()], metadata), base), expected)


def test_a_biomes_own_name_and_ids_are_notes(tmp_path, base):
    metadata = planet_metadata()
    metadata["worldTemplate"]["regionData"]["biomes"][0] |= {"baseName": "gone", "ores": [[77, 0.5]]}

    biome, ore = findings(write_world(tmp_path / "a.world", [ground()], metadata), base)

    assert_told([ore], FINE, "matmod id 77")
    assert_told([biome], FINE)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (f"unique-gone-{'a' * 32}-3.world", "note: enter"),
        ("gone-2.tempworld", "note: enter"),
        ("outpost.tempworld", None),
    ],
)
def test_an_instance_goes_by_its_files_name(tmp_path, base, name, expected):
    assert_told(
        findings(write_world(tmp_path / name, [ground()], planet_metadata()), base),
        expected,
        "instance gone;",
    )


@pytest.mark.parametrize(
    ("parameters", "expected", "name"),
    [
        ({"primaryBiome": "forest", "surfaceLiquid": 0, "typeName": "gone"}, None, None),
        (
            {"undergroundLayers": [{"secondaryRegions": [{"biome": "gone"}]}]},
            "fault: cannot create",
            "biome gone",
        ),
        (
            {"coreLayer": {"primaryRegion": {"blockSelector": "gone"}}},
            "fault: cannot create",
            "selector gone",
        ),
        ({"surfaceLiquid": 99}, "fault: crash", "liquid id 99"),
    ],
)
def test_names_in_the_star_map(tmp_path, base, parameters, expected, name):
    planet = {"parameters": {}, "satellites": [[1, {"visitableParameters": parameters}]]}
    chunk = Record(
        "CelestialChunk", 12, {"chunkIndex": [0, 0], "systemObjects": [[[1, 2, 3], [[4, planet]]]]}
    )
    pairs = {celestial.chunk_key(0, 0): compress(encode_record(chunk))}

    assert_told(
        findings(write_pairs(tmp_path / "universe.chunks", pairs, "Celestial2", 32), base), expected, name
    )


def test_names_in_a_system_and_none_in_the_universes_settings(tmp_path, base):
    system = write_record(
        tmp_path / "a.system", "System", {"objects": [{"name": "anomaly"}, {"name": "gone"}]}
    )
    settings = write_record(tmp_path / "universe.dat", "UniverseSettings", {"flags": ["gone"]})

    assert_told(findings(system, base), "fault: player stations")
    assert findings(settings, base) == []


def test_without_tells_beforehand_what_a_mod_takes_with_it(game):
    sbtool("check", game / "storage", "--assets", game)

    text = sbtool("check", game / "storage", "--without", "Glowworms", exit_code=1).stdout

    assert "the status effect glowing goes with Glowworms; the game will hide the character" in text
    assert "the material glowstone (id 4000) (used 24 times) goes with Glowworms" in text
    assert "120_-45_7_2.world throws visitors out; the game puts the character straight back" in text


def test_without_warns_if_another_mod_requires_it(game):
    write_asset_pak(game / "mods/addon.pak", {}, name="Addon", requires=["Tweaks"])

    assert "will not start" in sbtool("check", game / PLAYER, "--without", "Tweaks").stderr


def test_a_piped_save_is_held_against_the_mods_too(game, base):
    data = (game / PLAYER).read_bytes()

    assert "effect glowing" in sbtool("check", "-", "--assets", base, stdin=data, exit_code=1).stdout
    assert "--assets" in sbtool("mods", "used", "-", stdin=data, exit_code=2).stderr


def test_plain_check_only_mentions_the_option(game, tmp_path):
    (game / "mods/glow.pak").unlink()

    assert "--assets" in sbtool("check", game / PLAYER).stderr
    assert "--assets" not in sbtool("check", write_player(tmp_path / "a.player")).stderr


@pytest.mark.parametrize("command", ["check", "mods used", "mods clean"])
def test_the_games_own_assets_are_needed(game, command):
    result = sbtool(*command.split(), game / PLAYER, "--assets", game / "mods", exit_code=2)

    assert "no source is named base" in result.stderr


def test_used_counts_by_mod_and_skips_spare_copies(game):
    (game / f"{PLAYER}.bak1").write_bytes((game / PLAYER).read_bytes())
    write_mod_folder(game / "mods/tweaks", {"/items/diamond.item": {"itemName": "diamond", "price": 1}})

    (row,) = sbtool_json("mods", "used", game / "storage", "--json")

    assert (row["mod"], row["count"], row["if_removed"], len(row["files"])) == ("Glowworms", 30, "hidden", 2)
    assert row["kinds"] == {
        "material": 24,
        "item": 2,
        "statuseffect": 1,
        "weather": 1,
        "spawntypes": 1,
        "object": 1,
    }
    assert sbtool_json("mods", "used", game / PLANET, "--json")[0]["if_removed"] == "kick"


def test_used_names_the_mod_that_sized_a_bag_and_what_is_missing(game):
    patch = [add("/inventory/itemBags/mainBag/size", 6)]
    write_asset_pak(game / "mods/bags.pak", {"/player.config.patch": patch}, name="Bags")
    generic = {
        "content": {
            "name": "perfectlygenericitem",
            "parameters": {"genericItemStorage": {"name": "glowworm"}},
        }
    }
    write_player(game / PLAYER, with_value(character(), "inventory.itemBags.mainBag", [generic] + [None] * 5))

    rows = sbtool_json("mods", "used", game / PLAYER, "--names", "--json")

    assert [(row["mod"], row["name"]) for row in rows] == [
        (None, "perfectlygenericitem"),
        ("Bags", "mainBag"),
        ("Glowworms", "glowworm"),
    ]
    assert "no loaded mod defines 1 name" in sbtool("mods", "used", game / PLAYER).stderr


@needs_corpus
def test_real_modded_saves_name_their_mods_things(base):
    player, world = (
        " ".join(one["problem"] for one in findings(CORPUS / "starbound" / name, base))
        for name in ("v14-modded.player", "v14-modded-planet.world")
    )

    assert "status effect fucheatdeathhandler; the game will hide the character" in player
    assert "quest zb_scaninteraction" in player
    assert all(
        words in world for words in ("object capsulesmall", "chest set basicChest", "NPC type labguard")
    )
    assert "beta" in findings(CORPUS / "starbound/beta-2015.player", base)[0]["problem"]
