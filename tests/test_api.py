import pytest

import sbtool
from tests.samples import minecraft
from tests.samples.starbound import EXAMPLES, region, write_player, write_world


@pytest.fixture
def player(tmp_path):
    return write_player(tmp_path / "hero.player")


def test_changes_are_seen_at_once_and_stored_only_by_write(player):
    before = player.read_bytes()

    with sbtool.open(player) as save:
        save.set("log.playTime", 5)
        save.append("inventory.itemBags.mainBag", None)
        save.delete("quests")
        assert (repr(save.get("log.playTime")), player.read_bytes()) == ("5.0", before)
        with pytest.warns(UserWarning, match="from 3 to 4 slots"):
            backup = save.write()

    assert backup.read_bytes() == before
    assert [row["path"] for row in sbtool.diff(backup, player)] == [
        "log.playTime",
        "inventory.itemBags.mainBag[3]",
        "quests",
    ]


def test_values_are_copies_made_of_builtins(tmp_path):
    (tmp_path / "level.dat").write_bytes(minecraft.gzipped(minecraft.level()))

    with sbtool.open(tmp_path / "level.dat") as save:
        player = save.get("Data.Player")
        player["UUID"].clear()

        assert (type(player["Health"]), type(player["Air"])) == (float, int)
        assert save.get("Data.Player.UUID") == [1, 2, 3, 4]
        assert save.get_all("Data.Player.Inventory[].Slot") == [0, 1, 8]


def test_a_string_is_never_parsed_into_another_type(player):
    with sbtool.open(player) as save, pytest.raises(sbtool.UsageError, match="cannot hold a string"):
        save.set("log.deathCount", "5")


def test_errors_are_sbtools_own_and_know_their_place(player):
    with sbtool.open(player) as save:
        with pytest.raises(sbtool.NotFoundError):
            save.get("nope")
        with pytest.raises(sbtool.RefusedError, match="already exists"):
            save.write(EXAMPLES / "lantern.pak")
    player.write_bytes(b"SBVJ01\x0cPla")

    with pytest.raises(sbtool.FormatError) as caught:
        sbtool.open(player)

    assert (caught.value.where, caught.value.offset) == (str(player), 6)


def test_tiles_are_indexed_by_y_and_x(tmp_path):
    world = write_world(
        tmp_path / "a.world", [region(2, 1, foreground_material=list(range(1024)), collision=5)]
    )

    with sbtool.open(world) as save:
        ((place, materials),) = save.tiles("foreground_material")

        assert (save.summary()["regions"], save.check()) == (1, [])
    assert (place, materials[1, 3]) == ((2, 1), 35)


def test_find_gives_the_rows_of_the_command(player):
    assert [row["value"] for row in sbtool.find("DIAMOND", player, ignore_case=True)] == ["diamond"]
