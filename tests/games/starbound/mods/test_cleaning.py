"""`mods clean` changes only what hides a character or throws visitors out."""

import shutil

import pytest

from sbtool.games.starbound.mods.usage.cleaning import plan_cleaning
from tests.core.files.test_interruption import NEVER_MET, files_in, fill_disk, kill, run_with_fault, saves_in
from tests.mishaps import steps_of_a_long_sweep
from tests.samples.assets import write_asset_pak, write_mod_folder
from tests.samples.modded import (
    CONTEXT,
    PLANET,
    PLANET_ID,
    PLAYER,
    add,
    character,
    ground,
    planet_metadata,
    write_context,
)
from tests.samples.starbound import HERO_UUID, item, read_pairs, write_player, write_world
from tests.support import CORPUS, game_holding, needs_corpus, sbtool, sbtool_json, undo_as_told

WITHOUT = ("--without", "Glowworms")
SHIP = f"ClientShipWorld:{HERO_UUID}"


def clean(save, *options, exit_code=0):
    rows = sbtool_json("mods", "clean", save, "--json", *options, exit_code=exit_code)
    return [(row["change"], row["path"]) for row in rows]


def get(file, path):
    return sbtool_json("get", file, path, "--json")


def grave_findings(save, *options):
    lines = sbtool("check", save, *options, exit_code=None).stdout.splitlines()
    return [line for line in lines if "fault" in line and ("hide" in line or "throw visitors" in line)]


def test_a_character_loses_only_the_unknown_effects_and_keeps_a_backup(tmp_path, base):
    content = character()
    content["inventory"]["itemBags"]["mainBag"][1] = item("gone")
    expected = write_player(tmp_path / "expected", content).read_bytes()
    content["statusController"]["ephemeralEffects"][:0] = [{"effect": "gone"}, {"effect": "other"}]
    content["statusController"]["persistentEffectCategories"]["armor"].insert(1, "gone")
    save = write_player(tmp_path / f"{HERO_UUID}.player", content)
    before = save.read_bytes()

    assert len(clean(save, "--assets", base, "--dry-run")) == 3
    assert save.read_bytes() == before
    assert len(clean(save, "--assets", base)) == 3
    assert save.read_bytes() == expected
    assert clean(save, "--assets", base) == []
    assert [backup.read_bytes() for backup in tmp_path.glob("*.sbtool-bak")] == [before]


def test_the_action_bar_and_bags_are_padded_for_a_mod_that_was_added(game):
    sizes = {
        "customBarGroups": 3,
        "customBarIndexes": 5,
        "itemBags": {"mainBag": {"size": 6}, "new": {"size": 2}},
    }
    write_asset_pak(game / "mods/big.pak", {"/player.config.patch": [add("/inventory", sizes)]}, name="Big")
    before = get(game / PLAYER, "inventory")

    assert clean(game / PLAYER, "--engine", "openstarbound") == []
    assert [change for change, _ in clean(game / PLAYER)] == ["padded"] * 3

    after = get(game / PLAYER, "inventory")
    assert after["itemBags"] == {"mainBag": [*before["itemBags"]["mainBag"], None, None], "new": [None, None]}
    assert after["customBar"] == [
        *([*group, [None, None], [None, None]] for group in before["customBar"]),
        [[None, None]] * 5,
    ]
    sbtool("check", game / PLAYER, "--assets", game)
    assert clean(game / PLAYER, "--without", "Big") == []


def test_the_chosen_group_is_brought_into_range(tmp_path, base):
    content = character()
    content["inventory"]["customBar"] *= 2
    content["inventory"]["customBarGroup"] = 3
    save = write_player(tmp_path / "a.player", content)

    assert clean(save, "--assets", base) == [("changed", "inventory.customBarGroup")]
    assert get(save, "inventory.customBarGroup") == 0


def test_a_slot_that_lacks_a_hand_is_padded(tmp_path, base):
    content = character()
    content["inventory"]["customBar"][0][0].pop()
    save = write_player(tmp_path / "a.player", content)

    assert clean(save, "--assets", base) == [("padded", "inventory.customBar")]
    assert get(save, "inventory") == character()["inventory"]


def test_a_missing_species_is_left_and_told(tmp_path, base):
    save = write_player(tmp_path / "a.player", character() | {"identity": {"species": "owl"}})

    assert "identity.species human" in sbtool("mods", "clean", save, "--assets", base, exit_code=1).stderr


def test_a_world_keeps_every_tile_and_entity(game, tmp_path):
    clean(game / PLANET, *WITHOUT, "-o", tmp_path / "out.world")

    before, after = read_pairs(game / PLANET), read_pairs(tmp_path / "out.world")
    assert [key for key in before | after if before[key] != after[key]] == [bytes(5)]
    assert get(tmp_path / "out.world", "metadata.content") == planet_metadata()


def test_pools_and_distributions_that_would_be_empty_go_too(tmp_path, base):
    chest, gone, grass = [1.0, ["chest", {}]], [1.0, ["gone", {}]], ["grass", {"name": "gone"}]
    distributions = [
        {"randomItems": [["objectPool", [gone]], ["treasureBoxSet", "gone"]]},
        {"randomItems": [["objectPool", [gone, chest, gone]], ["objectPool", [gone]]]},
        {"weightedItems": [[["microDungeon", ["gone"]], {}], [grass, {}]]},
        {"randomItems": []},
    ]
    metadata = planet_metadata(["gone"], ["gone"], distributions, environmentStatusEffects=["gone", "wet"])
    save = write_world(tmp_path / "a.world", [ground()], metadata)

    clean(save, "--assets", base)

    left = [{"randomItems": [["objectPool", [chest]]]}, {"weightedItems": [[grass, {}]]}, {"randomItems": []}]
    assert get(save, "metadata.content") == planet_metadata([], [], left, environmentStatusEffects=["wet"])


def test_a_folder_is_cleaned_with_a_snapshot_that_undoes_it(game):
    storage = game / "storage"
    (game / f"{PLAYER}.bak1").write_bytes((game / PLAYER).read_bytes())
    before = files_in(storage)
    assert len(grave_findings(storage, *WITHOUT)) == 3
    assert len(clean(game, *WITHOUT, "--dry-run")) == 3
    assert files_in(storage) == before

    result = sbtool("mods", "clean", storage, *WITHOUT)

    assert grave_findings(storage, *WITHOUT) == []
    assert sum(data != before[name] for name, data in files_in(storage).items()) == 2
    undo_as_told(result)
    assert files_in(storage) == before


def test_a_part_of_a_folder_and_a_damaged_file(game):
    (game / "storage/universe/1_1_1_1.world").write_bytes(b"BTreeDB5")
    player = (game / PLAYER).read_bytes()

    assert len(clean(game / "storage/universe", *WITHOUT, exit_code=3)) == 2
    assert (game / PLAYER).read_bytes() == player


@pytest.mark.parametrize(
    ("save", "others_go"), [("storage", True), (PLANET, True), (PLAYER, False), (CONTEXT, False)]
)
def test_to_ship_sends_those_who_are_stuck(game, save, others_go):
    stuck = write_context(game / f"storage/universe/{'a' * 32}.clientcontext", PLANET_ID)
    elsewhere = write_context(game / f"storage/universe/{'b' * 32}.clientcontext", "CelestialWorld:1:1:1:1")

    clean(game / save, *WITHOUT, "--to-ship")

    assert (
        get(game / CONTEXT, "reviveWarp")
        == get(game / CONTEXT, "returnWarp")
        == {"world": SHIP, "target": None}
    )
    assert get(stuck, "reviveWarp.world") == (f"ClientShipWorld:{'a' * 32}" if others_go else PLANET_ID)
    assert get(elsewhere, "reviveWarp.world") == "CelestialWorld:1:1:1:1"


@pytest.mark.parametrize("text", [b'{"name": "glowing",}', b""])
def test_what_a_broken_file_or_pak_may_define_is_not_removed(game, text):
    before = files_in(game / "storage")
    write_mod_folder(game / "mods/tweaks", {"/glow/glowing.statuseffect": text})
    assert "a broken file" in sbtool("mods", "clean", game / PLAYER, exit_code=1).stderr

    (game / "mods/glow.pak").write_bytes(b"SBAsset6")
    assert "does not open" in sbtool("mods", "clean", game / "storage", exit_code=3).stderr
    assert files_in(game / "storage") == before


@pytest.mark.parametrize("save", ["storage", "storage/player", PLANET])
def test_nothing_is_cleaned_while_the_game_runs(game, save):
    (game / "storage/universe/universe.lock").touch()
    before = files_in(game / "storage")

    with game_holding(game / "storage/universe/universe.lock"):
        sbtool("mods", "clean", game / save, *WITHOUT, exit_code=4)

    assert files_in(game / "storage") == before


@pytest.mark.parametrize("save", [["storage"], [PLAYER], [PLANET, "--to-ship"]])
def test_every_cleaning_prints_the_command_that_undoes_it(game, save):
    before = files_in(game / "storage")

    result = sbtool("mods", "clean", game / save[0], *save[1:], *WITHOUT)
    assert saves_in(files_in(game / "storage")) != saves_in(before)
    undo_as_told(result)

    assert saves_in(files_in(game / "storage")) == saves_in(before)


@pytest.mark.parametrize("save", ["storage", PLAYER])
def test_a_read_only_file_is_refused(game, save):
    (game / PLAYER).chmod(0o444)
    before = files_in(game / "storage")

    assert "is read-only" in sbtool("mods", "clean", game / save, *WITHOUT, exit_code=4).stderr
    assert files_in(game / "storage") == before


@pytest.mark.parametrize("save", ["storage/player", PLAYER])
def test_a_file_that_changes_after_the_plan_is_not_overwritten(game, tmp_path, monkeypatch, save):
    played = write_player(tmp_path / "played", character()).read_bytes()

    def plan_and_play(document, known):
        plan = plan_cleaning(document, known)
        (game / PLAYER).write_bytes(played)
        return plan

    monkeypatch.setattr("sbtool.ops.starbound.cleaning.plan_cleaning", plan_and_play)

    sbtool("mods", "clean", game / save, *WITHOUT, "-j", "1", exit_code=4)

    assert (game / PLAYER).read_bytes() == played


def test_a_part_of_a_folder_is_filed_under_the_folder_that_was_backed_up(game):
    sbtool("save", "backup", "--dir", game / "storage")

    clean(game / "storage/player", *WITHOUT)

    undo, backup = sbtool_json("save", "history", "--json")
    assert (undo["folder"], undo["reason"], undo["files"]) == (backup["folder"], "mods clean", 1)


def test_to_ship_refuses_a_character_that_lies_in_no_save_folder(game):
    loose = shutil.copy(game / PLAYER, game / "loose.player")
    before = files_in(game)

    assert "no save folder" in sbtool("mods", "clean", loose, *WITHOUT, "--to-ship", exit_code=4).stderr
    assert files_in(game) == before


@pytest.mark.exhaustive
@pytest.mark.parametrize("fault", [kill, fill_disk])
@pytest.mark.parametrize("save", ["storage", PLAYER])
def test_a_fault_at_any_step_leaves_all_old_or_all_new(game, tmp_path, monkeypatch, save, fault):
    command = (
        f"mods clean {save} --assets ../steamapps/common/Starbound --without Glowworms --store store -j 1"
    )
    work = tmp_path / "work"
    old = saves_in(files_in(shutil.copytree(game / "storage", work / "storage")))
    monkeypatch.chdir(work)
    sbtool(*command.split())
    monkeypatch.chdir(tmp_path)
    new = saves_in(files_in(work / "storage"))
    assert new != old

    for step in steps_of_a_long_sweep():
        shutil.rmtree(work)
        shutil.copytree(game / "storage", work / "storage")
        exit_code = run_with_fault(command, work, fault, step)
        # The next command finishes or undoes what a kill left.
        sbtool("save", "history", "--dir", work / "storage", "--store", work / "store", exit_code=None)
        assert saves_in(files_in(work / "storage")) in ([new] if exit_code == 0 else [old, new]), step
        if exit_code == NEVER_MET:
            break
    assert step > 3


@needs_corpus
@pytest.mark.exhaustive
@pytest.mark.parametrize("name", ["v14-modded-planet.world", "v10-planet.world", "v14-modded.player"])
def test_real_saves_are_sound_after_cleaning(tmp_path, base, name):
    original, out = CORPUS / "starbound" / name, tmp_path / name

    assert clean(original, "--assets", base, "-o", out, exit_code=None)

    sbtool("check", out)
    assert [line for line in grave_findings(out, "--assets", base) if "identity.species" not in line] == []
    assert {row["change"] for row in sbtool_json("diff", original, out, "--json", exit_code=1)} >= {"removed"}
